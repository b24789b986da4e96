"""A script that was written for the release keeps working. released.json is the interface at commit cfaa884.

At a release, `python test_released.py > released.json` renews it.
"""

import dataclasses
import inspect
import json
from importlib import import_module
from pathlib import Path

import pytest

MODULES = ["bsda", "bsda.pyscf"]
POSITIONAL = {"POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD"}


def arguments(function):
    """For each public argument, "name kind" and then any default."""
    parameters = (p for p in inspect.signature(function).parameters.values() if not p.name.startswith("_"))
    return [f"{p.name} {p.kind.name}" + ("" if p.default is p.empty else f" {p.default!r}") for p in parameters]


def interface(module_name):
    """The public names, also those inside a class, with the arguments of the ones that are called."""
    module, found = import_module(module_name), {}
    for name in module.__all__:
        item = getattr(module, name)
        found[name] = [] if inspect.isclass(item) and issubclass(item, Warning) else arguments(item)
        if not inspect.isclass(item):
            continue
        fields = [field.name for field in dataclasses.fields(item)] if dataclasses.is_dataclass(item) else []
        for member in [*fields, *vars(item)]:
            if not member.startswith("_") or member == "__iter__":
                value = vars(item).get(member)
                found[f"{name}.{member}"] = arguments(value) if inspect.isfunction(value) else None
    return found


def breaks(released, now):
    """Whether some call that fitted the released arguments now fails, or means something else."""
    if released is None or now is None:
        return released != now
    old, new = ([a for a in given if a.split()[1] in POSITIONAL] for given in (released, now))
    has_new_requirement = any(len(a.split()) == 2 and " VAR_" not in a for a in set(now) - set(released))
    return new[: len(old)] != old or not set(released) <= set(now) or has_new_requirement


@pytest.mark.parametrize("module", MODULES)
def test_the_released_names_and_arguments_remain(module):
    if module == "bsda.pyscf":
        pytest.importorskip("pyscf")
    released, now = json.loads(Path(__file__).with_name("released.json").read_text())[module], interface(module)
    assert released
    assert [name for name in released if name not in now or breaks(released[name], now[name])] == []


@pytest.mark.parametrize(
    ("now", "is_broken"),
    [
        (lambda a, b=1, c=2, *, d=3, key=None: 0, False),
        (lambda a, c=2, b=1, *, key=None: 0, True),
        (lambda a, b=2, *, key=None: 0, True),
        (lambda a, b=1, *, renamed=None: 0, True),
        (lambda a, b=1, *, key=None, needed: 0, True),
    ],
)
def test_only_optional_arguments_may_be_added(now, is_broken):
    assert breaks(arguments(lambda a, b=1, *, key=None: 0), arguments(now)) == is_broken


if __name__ == "__main__":
    print(json.dumps({module: interface(module) for module in MODULES}, indent=1))
