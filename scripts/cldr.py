#!/usr/bin/env python3
"""Prints engine/pack/cldr_tables.h from the CLDR data in Babel (pip install babel)."""

import textwrap

from babel import Locale, core, localedata, numbers

Partners = dict[str, str]
UNLISTED = " A tag that is not listed inherits from its region's language."


def pairs(partners: Partners) -> set[str]:
    return {f"{key}-{value}" for key, value in partners.items()}


def table(name: str, meaning: str, items: set[str]) -> None:
    lines = textwrap.wrap(" ".join(sorted(items)), 92, break_on_hyphens=False)
    print(f'\n// {meaning}\ninline constexpr char {name}[] =\n    " "')
    print("\n".join(f'    "{line} "' for line in lines) + ";")


def implied(tag: str, comma: dict[str, bool], homes: Partners, natives: Partners) -> bool:
    """Whether the engine would give the tag a decimal comma, were it not listed."""
    language, _, region = tag.partition("-")
    native = natives.get(region, "en")
    if not region:
        return False
    if language == native or homes.get(language) == region:
        return comma.get(language, False)
    return comma.get(f"{native}-{region}", comma.get(native, False))


def main() -> None:
    likely: dict[str, str] = core.get_global("likely_subtags")
    comma: dict[str, bool] = {}
    for identifier in sorted(localedata.locale_identifiers(), key=len):
        locale = Locale.parse(identifier)
        tag = "-".join(filter(None, (locale.language, locale.territory)))
        comma.setdefault(tag, numbers.get_decimal_symbol(locale) == ",")
    languages = {tag for tag in comma if "-" not in tag}
    regions = {key[4:] for key in likely if key.startswith("und_") and len(key) == 6}

    print(f"// Made by scripts/cldr.py from Unicode CLDR {core.get_cldr_version()}.")
    print("#pragma once\n\nnamespace lastmile {\n// clang-format off")
    homes = {each: likely[each].split("_")[-1] for each in languages if each in likely}
    natives = {each: likely["und_" + each].split("_")[0] for each in regions}
    odd = {tag for tag in comma if comma[tag] != implied(tag, comma, homes, natives)}
    points = {tag for tag in odd if not comma[tag]}
    table("kHomeRegions", "Each language, with the region where it is most used.", pairs(homes))
    table("kNativeLanguages", "Each region, with its most used language.", pairs(natives))
    table("kCommaLocales", "These have a decimal comma." + UNLISTED, odd - points)
    table("kPointLocales", "These have none, though they would inherit one.", points)
    print("\n// clang-format on\n}  // namespace lastmile")


if __name__ == "__main__":
    main()
