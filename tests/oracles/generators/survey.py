"""A survey's results from pandas, with formulas as the values of a frame."""

import sys

import pandas as pd

answers = pd.DataFrame({"Tags": ["red;blue", "green", "blue"], "Score": [4, 2, 3]})
mean = answers["Score"].mean()
answers["Above"] = [f"=B{row}>{mean!r}" for row in range(2, 5)]
answers["First"] = [f'=TEXTBEFORE(A{row}&";",";")' for row in range(2, 5)]
summary = pd.DataFrame(
    {
        "Measure": ["Spread", "Longest", "Tags", "Top two"],
        "Value": [
            "=_xlfn.MAX(Answers!B2:B4)-_xludf.MIN(Answers!B2:B4)",
            "=MAX(LEN(Answers!A2:A4))",
            '=TEXTSPLIT(Answers!A2,";")',
            "==_xlfn.TAKE(_xlfn.SORT(Answers!B2:B4,1,-1),2)",
        ],
    }
)
with pd.ExcelWriter(sys.argv[1], engine="openpyxl") as writer:
    answers.to_excel(writer, sheet_name="Answers", index=False)
    summary.to_excel(writer, sheet_name="Summary", index=False)
