"""A spec whose names mean something in HTML, Mermaid, DOT or Matplotlib."""

import json
from itertools import pairwise

QUEUES = ["</script>", 'a"b --> $c$', "<b>&amp; #35;", "end", "`x` \\N {y|z}", "_%%é *i*"]
ENTITY = "<img src=x>"
TITLE = "</title><script>alert(1)</script>"


def write_awkward(folder, queues=QUEUES):
    spec = {
        "name": TITLE,
        "description": "<!-- <i>",
        "parameters": {"work": 1, "_staff": 1},
        "entities": {ENTITY: {"arrivals": {"to": queues[0], "rate": 0.4}}},
        "queues": {
            name: {"servers": "_staff", "service": "work", "routing": following}
            for name, following in pairwise([*queues, "exit"])
        },
        "run": {"until": {"time": 20}, "replications": 3},
    }
    path = folder / "awkward.yaml"
    path.write_text(json.dumps(spec, indent=1))
    return path
