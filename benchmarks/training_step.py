"""One invocation of a handler against the stand-ins, for training_steps.py: training_step.py FOLDER HANDLER_FILE."""

import json
import re
import runpy
import sys
from pathlib import Path
from types import SimpleNamespace

from stand_ins import kept_in, requests


def main(folder: Path, handler_file: str) -> None:
    call = json.loads((folder / "call.json").read_bytes())
    context = SimpleNamespace(
        function_name="step",
        invoked_function_arn="step",
        aws_request_id="step",
        memory_limit_in_mb=call["memory_mb"],
        get_remaining_time_in_millis=lambda: 1000 * call["timeout_seconds"],
    )
    with kept_in(folder):
        result = runpy.run_path(handler_file)["handler"](call["event"], context)
    # Unlike getrusage's, this peak leaves out the parent's memory.
    [kibibytes] = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    answer = {"result": result, "mebibytes": int(kibibytes) / 1024, "requests": requests}
    (folder / "answer.json").write_text(json.dumps(answer))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
