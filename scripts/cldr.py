#!/usr/bin/env python3
"""Prints engine/pack/cldr_tables.h from the CLDR data in Babel (pip install babel)."""

import textwrap

from babel import Locale, core, localedata, numbers


def table(name: str, meaning: str, items: set[str]) -> None:
    lines = textwrap.wrap(" ".join(sorted(items)), 92, break_on_hyphens=False)
    print(f'\n// {meaning}\ninline constexpr char {name}[] =\n    " "')
    print("\n".join(f'    "{line} "' for line in lines) + ";")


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
    homes = {f"{each}-{likely[each].split('_')[-1]}" for each in languages if each in likely}
    table("kHomeRegions", "Each language, with the region where it is most used.", homes)
    natives = {f"{each}-{likely['und_' + each].split('_')[0]}" for each in regions}
    table("kNativeLanguages", "Each region, with its most used language.", natives)
    table("kCommaLocales", "These have a decimal comma.", {t for t, c in comma.items() if c})
    table("kPointLocales", "These have none.", {t for t, c in comma.items() if not c})
    print("\n// clang-format on\n}  // namespace lastmile")


if __name__ == "__main__":
    main()
