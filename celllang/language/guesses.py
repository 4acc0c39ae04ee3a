"""The words that people try for what the language calls otherwise."""

from celllang.language.syntax import Token
from celllang.text.names import quoted

_ADVICE = {
    "capacity cap slots places size": "write `holds 4` on the line of a machine or a buffer",
    "gripper grippers dual double twin arms hands effectors": (
        "a dual gripper is `robot Arm grippers 2`"
    ),
    "load unload loading unloading drop put door": (
        "write `place 8 pick 5` on a station's line: loading it is a place, and unloading a pick"
    ),
    "changeover changeovers setups retool": "write `setup 30` on the line of a machine",
    "cleaning purge": "write `clean 20` on the line of a machine",
    "position pos location": "write `at 3` on the line of a station",
    "reaches serves zone range": "write `reach I, M1` on the line of a robot",
    "pallets racks fixtures wip": "write `carriers 4` on a line of its own",
    "hoist hoists crane gantry robots": "write `robot H1, H2`, and `track H1, H2` if on one rail",
    "rail": "write `track H1, H2` for robots that share a rail",
    "storage shelf queue buffers": "write `buffer Shelf holds 3 after M1`",
    "oven tank chamber station": "write `machine Oven`, with `holds 4` if it takes several parts",
    "batch lot": "a cell has no batch size; solve it with --batch 200",
}
_BY_WORD = {word: advice for words, advice in _ADVICE.items() for word in words.split()}
_HOMES = {
    **dict.fromkeys(("holds", "clean", "pick", "place", "speed", "at"), "machine M1 {} 4"),
    "swap": "robot Arm grippers 2 {} 1",
    "dedicated": "robot Arm grippers 2 {}",
    "reach": "robot Arm {} I, M1",
    "waits": "robot Arm {} loaded",
    "after": "buffer Shelf {} M1",
}


def right_words(word: Token) -> str | None:
    return _BY_WORD.get(word.key) if word.type != "STRING" else None


def right_line(option: Token) -> str | None:
    """For an option that stands on a line of its own, or on the wrong one."""
    if home := _HOMES.get(option.key):
        return f"{quoted(option.text)} is an option, as in `{home.format(option.key)}`"
    return None
