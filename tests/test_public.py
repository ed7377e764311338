"""Released names, arguments and flags stay. `public.txt` lists them: add lines, and never remove one."""

import inspect
from pathlib import Path

import kronbook as kb
from kronbook.cli.parser import parser

LISTED = set(Path(__file__).with_name("public.txt").read_text().split())


def offered(name, thing):
    """The name, its arguments with the places of the positional ones, and its members."""
    yield name
    if inspect.ismodule(thing):
        for member in thing.__all__:
            yield from offered(f"{name}.{member}", getattr(thing, member))
    elif callable(thing) and thing is not kb.EdgeStream:
        arguments = [x for x in inspect.signature(thing).parameters.values() if x.name != "self"]
        yield from (
            f"{name}({'*' if x.kind == x.KEYWORD_ONLY else i}:{x.name})" for i, x in enumerate(arguments)
        )
    if inspect.isclass(thing):
        for member in (member for member in dir(thing) if not member.startswith("_")):
            yield from offered(f"{name}.{member}", getattr(thing, member))


def everything():
    commands = parser()._subparsers._group_actions[0].choices
    flags = {
        f"{name}:{flag}" for name, command in commands.items() for flag in command._option_string_actions
    }
    return flags | set(offered("kb", kb))


def test_nothing_that_was_released_is_gone():
    assert LISTED - everything() == set()


def test_whatever_is_public_was_meant_to_be():
    assert everything() - LISTED == set()


def test_the_import_paths_in_the_guides_stay():
    from kronbook import cluster, datasets, theory
    from kronbook.cli import main

    assert all(map(callable, [main, cluster.write, datasets.citation, theory.alpha_beta]))
