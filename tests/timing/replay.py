"""A port that recites a run: `python replay.py RUN.json EDIT PROBLEM.json [TRACES]`.

Its clock is made up, at a microsecond a step, so that no test depends on a real time. EDIT is
Python that may change `header` and `lines`.
"""

import json
import sys
from pathlib import Path

run, edit, source, *traces = sys.argv[1:]
(path,) = Path(source).glob("problems/*.json") if traces else [Path(source)]
problem = json.loads(path.read_text())
header = json.loads(problem["trace_header"])
lines = json.loads(Path(run).read_text())[: problem["steps"] + 1]
for line in lines:
    line["seconds"] = 1e-6 * line["k"]
exec(edit)
text = "\n".join(map(json.dumps, [header, *lines])) + "\n"
if traces:
    Path(traces[0], "any name").write_text(text)
else:
    print(text, end="")
