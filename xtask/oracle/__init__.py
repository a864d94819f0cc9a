"""An oracle for `kpol solve` that shares nothing with kpol, not even a parser.

It writes random systems as text with few brackets. Python's own parser and exact arithmetic say
what the answer is, and the command's JSON is compared with that.

| module | job |
| --- | --- |
| `text`, `grammar`, `writer` | text in kpol's spelling and Python's, token by token |
| `sets`, `families`, `draw`, `problem` | whole problems, with planted solutions |
| `reals`, `polynomials`, `functions` | exact arithmetic, and what each function means |
| `evaluate`, `answer`, `questions` | from Python's tree to the right answer |
| `algorithms`, `compare`, `shrink`, `coverage` | running kpol, and reporting |
"""
