// The page opens with the first of Excel's.
const table = (name, columns) => ({ name, kind: "SYMBOL_KIND_TABLE", members: columns });

export const EXAMPLES = {
  excel: [
    { title: "A missing bracket", formula: '=IF(AND(K2>0,K3>0,"both","not")' },
    { title: "Valid, but wrong", formula: '=IF(10<B2<20,"teen","other")' },
    { title: "A bare criterion", formula: "=SUMIF(C2:C90,>=F1,D2:D90)" },
    { title: "Pasted from a web page", formula: "=IF(B2≥50,“pass”,“fail”)" },
    { title: "A German formula", formula: '=WENN(SUMME(B2:B9)>2,5;"ja";"nein")' },
    { title: "A slip in French", formula: '=SI(NB.VIDE(B2:B9>0;"incomplet";"ok")', locale: "fr" },
    {
      title: "A misspelt column",
      formula: "=SUM(Sales[Amout])",
      context: { complete: true, symbols: [table("Sales", [{ name: "Item" }, { name: "Amount" }])] },
    },
  ],
  powerfx: [
    { title: "A missing semicolon", formula: "Set(saved, true) Navigate(Summary)" },
    { title: "A record without braces", formula: "UpdateContext(page: page + 1)" },
    { title: "Letter case and spelling", formula: "if(IsBlnk(Search.Text), Color.Gray, Color.Black)" },
    {
      title: "A choice compared with text",
      formula: 'Filter(Orders, Status = "Open")',
      context: {
        complete: true,
        symbols: [table("Orders", [{ name: "Status", type: "record", members: [{ name: "Value", type: "text" }] }])],
      },
    },
  ],
  sheets: [
    { title: "A missing bracket", formula: '=ARRAYFORMULA(IF(LEN(A2:A),B2:B*2,"")' },
    { title: "A misspelt function", formula: '=IMPORTRANG("key","Prices!A:C")' },
  ],
  dax: [
    { title: "A missing RETURN", formula: "Margin = VAR net = SUM(Sales[Net])\nDIVIDE(net - [Cost], net)" },
    { title: "Habits from SQL", formula: 'CALCULATE(SUM(Order Lines[Net]), Orders[State] IN ("new", "open"))' },
  ],
};
