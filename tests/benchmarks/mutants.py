"""Plants one fault at a time in a copy of the source, and lists those that the tests do not notice.

python tests/benchmarks/mutants.py COUNT hxdesign/vessel/*.py -- tests/vessel
"""

import ast
import os
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[2]
SWAPS = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult}
LONGEST_RUN = 600


def operations(tree):
    return [node for node in ast.walk(tree) if isinstance(node, ast.BinOp) and type(node.op) in SWAPS]


def is_noticed(folder, tests):
    command = [sys.executable, "-m", "pytest", "-xq", "-p", "no:cacheprovider", *tests]
    settings = os.environ | {"PYTHONPATH": str(folder)}
    try:
        run = subprocess.run(command, cwd=folder, env=settings, capture_output=True, timeout=LONGEST_RUN)
    except subprocess.TimeoutExpired:
        return True
    return run.returncode > 0


def main(count, files, tests):
    missed = 0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copytree(ROOT, folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".*", "__pycache__"))
        sources = {file: (folder / file).read_text() for file in files}
        places = [(file, place) for file in files for place in range(len(operations(ast.parse(sources[file]))))]
        chosen = random.Random(0).sample(places, min(count, len(places)))
        if is_noticed(folder, tests):
            sys.exit("The tests fail with no fault planted.")
        for file, place in chosen:
            node = operations(tree := ast.parse(sources[file]))[place]
            node.op = SWAPS[type(node.op)]()
            (folder / file).write_text(ast.unparse(tree))
            if not is_noticed(folder, tests):
                missed += 1
                print(f"{file}:{node.lineno}: {ast.unparse(node)}", flush=True)
            (folder / file).write_text(sources[file])
    print(f"Of {len(chosen)} faults, the tests noticed {len(chosen) - missed}.")


if __name__ == "__main__":
    split = sys.argv.index("--")
    main(int(sys.argv[1]), sys.argv[2:split], sys.argv[split + 1 :])
