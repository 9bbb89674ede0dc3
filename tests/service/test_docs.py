import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.shops import EXAMPLES

ROOT = EXAMPLES.parent
SAMPLES = [
    pytest.param(language, code, id=f"{Path(page).stem}-{number}")
    for page in ("README.md", "docs/api.md", "docs/files.md", "docs/replanning.md")
    for number, (language, code) in enumerate(
        re.findall(r"```(sh|python)\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    )
    if not code.startswith("make ")
]
STRICT = 'set -eo pipefail; curl() { command curl --fail --noproxy "*" "$@"; }\n'


@pytest.mark.parametrize(("language", "code"), SAMPLES)
def test_a_sample_in_the_docs_runs(server, tmp_path, language, code):
    if missing := [tool for tool in ("curl", "jq") if tool in code and not shutil.which(tool)]:
        pytest.skip(f"There is no {missing[0]} on PATH.")
    (tmp_path / "examples").symlink_to(EXAMPLES)
    script = STRICT + code.replace("localhost:8000", server.url)
    command = ["bash", "-c", script] if language == "sh" else [sys.executable, "-c", code]
    path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    run = subprocess.run(
        command, cwd=tmp_path, env={**os.environ, "PATH": path}, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
