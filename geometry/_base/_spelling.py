"""The other word for a needle's heel."""

import re


def heel_for_butt(name: str) -> str:
    """A lower-case name with each word "butt" as "heel", which is how parameters are spelled."""
    return re.sub(r"(?<![a-z])butt(?=s?(?![a-z]))", "heel", name)
