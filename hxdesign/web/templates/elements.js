// Finding and making elements. A user's text goes in only as text.

const one = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const button = (label, onclick, properties = {}) => element("button", { type: "button", onclick, ...properties }, label);
const asOptions = (values) => values.map((value) => element("option", { value }));
const same = (first, second) => JSON.stringify(first) === JSON.stringify(second);
const only = (object, keys) => Object.fromEntries(Object.entries(object).filter(([key]) => keys.includes(key)));
const without = (object, key) => Object.fromEntries(Object.entries(object).filter(([other]) => other !== key));

// Writing a value moves the caret, so one that is already there is left alone.
function setValue(input, value) {
  if (input.value !== value) input.value = value;
}

// The children are made again only when `contents` differ, so that a control is not taken from under the user's hand.
const filledWith = new WeakMap();
function fill(parent, contents, make) {
  const signature = JSON.stringify(contents);
  if (filledWith.get(parent) === signature) return;
  filledWith.set(parent, signature);
  parent.replaceChildren(...make());
}

function notify(text) {
  one("#notice span").textContent = text;
  one("#notice").hidden = !text;
}
