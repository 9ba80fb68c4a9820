"""Every public name has a whole numpydoc docstring, and its examples run."""

import dataclasses
import doctest
import inspect
import re
import shutil
from functools import cached_property
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from pydantic import BaseModel

import hxdesign
from hxdesign import correlations, plots

EXAMPLES = Path(__file__).parents[1] / "examples"


def is_ours(thing):
    return getattr(thing, "__module__", "").partition(".")[0] == "hxdesign"


def public_members(cls):
    """The methods and properties that we define on a class or on its bases, as plain functions."""
    for name in dir(cls):
        member = inspect.getattr_static(cls, name, None)
        is_property = isinstance(member, property | cached_property)
        if isinstance(member, property):
            member = member.fget
        elif isinstance(member, cached_property):
            member = member.func
        elif isinstance(member, classmethod | staticmethod):
            member = member.__func__
        if not name.startswith("_") and inspect.isfunction(member) and is_ours(member):
            yield name, member, is_property


def public_names():
    """The functions, classes and properties of the public interface, by name. One that is shared appears once."""
    functions = {}
    classes = {}
    properties = {}
    for module in (hxdesign, correlations, plots):
        for name in module.__all__:
            thing = getattr(module, name)
            if inspect.isclass(thing):
                classes[f"{module.__name__}.{name}"] = thing
            elif callable(thing):
                functions[f"{module.__name__}.{name}"] = thing
    for class_name, cls in classes.items():
        for name, member, is_property in public_members(cls):
            found = properties if is_property else functions
            if member not in found.values():
                found[f"{class_name}.{name}"] = member
    return functions, classes, properties


FUNCTIONS, CLASSES, PROPERTIES = public_names()


def docstring(thing):
    """Its own docstring. `inspect.getdoc` would let it pass on one that it inherits."""
    return inspect.cleandoc(thing.__doc__ or "")


def section(thing, title):
    """The text under one heading of a docstring, which is empty if there is no such heading."""
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}$", docstring(thing), flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True)).get(title, "").strip("\n")


def listed(thing, title):
    """The names that a section describes. An entry may have several, as in `rows, columns : int`."""
    entries = re.findall(r"^([\w*, ]+?) : .+\n +\S", section(thing, title), flags=re.MULTILINE)
    return {name.strip(" *") for entry in entries if not entry.startswith(" ") for name in entry.split(",")}


def public_fields(cls):
    if issubclass(cls, BaseModel):
        names = list(cls.model_fields)
    elif dataclasses.is_dataclass(cls):
        names = [field.name for field in dataclasses.fields(cls)]
    elif hasattr(cls, "_fields"):
        names = list(cls._fields)
    else:
        # A plain class has what it annotates, and what its constructor sets.
        names = []
        for base in filter(is_ours, cls.__mro__):
            names += [name for name, hint in inspect.get_annotations(base).items() if "ClassVar" not in str(hint)]
            if "__init__" in vars(base):
                names += re.findall(r"\bself\.(\w+)(?=[,:]| =)", inspect.getsource(base.__init__))
    return {name for name in names if not name.startswith("_")}


def function_faults(function):
    signature = inspect.signature(function)
    parameters = set(signature.parameters) - {"self", "cls"}
    described = listed(function, "Parameters")
    faults = [f"Parameters lacks {name}" for name in sorted(parameters - described)]
    if not any(each.kind is each.VAR_KEYWORD for each in signature.parameters.values()):
        faults += [f"{name} is not a parameter" for name in sorted(described - parameters)]
    if signature.return_annotation not in (None, "None") and not section(function, "Returns"):
        faults.append("there is no Returns")
    if ">>>" not in section(function, "Examples"):
        faults.append("there is no example")
    return faults


def class_faults(cls):
    if not docstring(cls):
        return ["there is no docstring"]
    return [f"Attributes lacks {name}" for name in sorted(public_fields(cls) - listed(cls, "Attributes"))]


def example_failures(name, thing):
    """Doctest's report of the examples that fail. They start with no names, so each must import what it uses."""
    test = doctest.DocTestParser().get_doctest(docstring(thing), {}, name, None, 0)
    report = []
    doctest.DocTestRunner(verbose=False).run(test, out=report.append)
    return "".join(report)


@pytest.fixture
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


WITH_EXAMPLES = {name: thing for name, thing in (FUNCTIONS | CLASSES | PROPERTIES).items() if ">>>" in docstring(thing)}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_describes_its_parameters_and_result_and_has_an_example(name):
    assert function_faults(FUNCTIONS[name]) == []


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_lists_its_fields(name):
    assert class_faults(CLASSES[name]) == []


@pytest.mark.usefixtures("beside_the_examples")
@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_the_examples_run(name):
    if report := example_failures(name, WITH_EXAMPLES[name]):
        pytest.fail(report, pytrace=False)


@pytest.mark.parametrize("model", [hxdesign.Spec, hxdesign.ChillerSpec, hxdesign.TubeDefinition])
def test_a_schema_has_only_the_summary_of_a_docstring(model):
    assert model.model_json_schema()["description"] == docstring(model).splitlines()[0]


def test_every_kind_of_name_is_found():
    assert {"hxdesign.sweep", "hxdesign.ChillerSpec.with_values"} <= FUNCTIONS.keys() & WITH_EXAMPLES.keys()
    assert any(name.startswith("hxdesign.correlations.") for name in WITH_EXAMPLES)
    assert any(name.startswith("hxdesign.plots.") for name in WITH_EXAMPLES)
    assert "duty" in public_fields(hxdesign.Spec)
    assert "duty_W" in public_fields(hxdesign.Result)
    assert "problems" in public_fields(hxdesign.InputError)


def test_a_poor_docstring_is_caught():
    def area(width, height) -> float:
        """Multiply the width by the height.

        Parameters
        ----------
        width, depth : float
            In m.
        """

    @dataclasses.dataclass
    class Grid:
        """A grid with a pitch.

        Attributes
        ----------
        rows, columns : int
            Its size.
        """

        rows: int
        columns: int
        pitch: float

    assert function_faults(area) == [
        "Parameters lacks height",
        "depth is not a parameter",
        "there is no Returns",
        "there is no example",
    ]
    assert class_faults(Grid) == ["Attributes lacks pitch"]


def test_a_wrong_example_is_caught():
    def add():
        """
        >>> 1 + 1
        3
        """

    assert "Expected:\n    3\nGot:\n    2" in example_failures("add", add)
