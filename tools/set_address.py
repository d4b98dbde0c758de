"""Put the course's public address into the README's links, the citation and each lesson.

Usage: python tools/set_address.py https://github.com/OWNER/REPOSITORY [BRANCH]

It needs no library, so it runs before the course is installed. Run it again to change the address.
"""

import argparse
import os
import re
import subprocess
from pathlib import Path
from urllib.parse import quote

ROOT = Path(__file__).resolve().parents[1]
FIRST_LESSON = "notebooks/00_start_here.ipynb"
# Nothing else may pass: the address goes into code, and a password in it would be published.
ADDRESS = re.compile(r"https://[\w.-]+(:\d+)?(/\w[\w.-]*|/~[\w.-]+){2,}", re.ASCII)
BRANCH = re.compile(r"\w[\w./-]*", re.ASCII)


def links(address: str, branch: str) -> str:
    """The README's line of links. Colab opens notebooks from GitHub only."""
    lesson = f"{quote(branch, safe='')}?urlpath=lab/tree/{FIRST_LESSON}"
    if not address.startswith("https://github.com/"):
        binder = f"https://mybinder.org/v2/git/{quote(address, safe='')}/{lesson}"
        return f"With nothing to install, [open the course on Binder]({binder})."
    name = address.removeprefix("https://github.com/")
    return (
        f"With nothing to install, open the course [on Binder](https://mybinder.org/v2/gh/{name}/"
        f"{lesson}) or [on Colab](https://colab.research.google.com/github/{name}/blob/{branch}/"
        f"{FIRST_LESSON})."
    )


def new_texts(root: Path, address: str, branch: str) -> dict[Path, str]:
    """Each file's new text. It raises before anything is written if a file has lost its place."""
    places = {
        root / "README.md": (
            r"(?s)(?<=<!-- address -->\n\n).*?(?=\n\n<!-- end -->)",
            links(address, branch),
        ),
        root / "CITATION.cff": (
            r"(?m)^(repository-code: .*\n)?(?=license:)",
            f"repository-code: {address}\n",
        ),
    }
    for lesson in sorted(root.glob("notebooks/[0-9]*.ipynb")):
        places[lesson] = (
            r'(?<=address = \\")[^"\\]*(?=\\"  # `make address`)',
            f"{address}@{branch}",
        )
    texts = {}
    for path, (pattern, new) in places.items():
        texts[path], count = re.subn(pattern, new, path.read_text(encoding="utf-8"), count=1)
        if not count:
            raise ValueError(
                f"{path.name} has lost its place for the address. Restore it from git."
            )
    return texts


def current_branch() -> str:
    try:
        command = ["git", "-C", str(ROOT), "branch", "--show-current"]
        return subprocess.run(command, capture_output=True, text=True).stdout.strip() or "main"
    except OSError:
        return "main"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("address", help="such as https://github.com/OWNER/REPOSITORY")
    parser.add_argument("branch", nargs="?", help="or a tag; default: the current branch")
    arguments = parser.parse_args()
    address = arguments.address.strip().rstrip("/").removesuffix(".git")
    address = address.replace("://www.github.com/", "://github.com/")
    branch = arguments.branch or current_branch()
    is_a_page = address.startswith("https://github.com/") and address.count("/") != 4
    if not ADDRESS.fullmatch(address) or is_a_page:
        parser.exit(2, "Give the address as https://HOST/OWNER/REPOSITORY, with no password.\n")
    if not BRANCH.fullmatch(branch):
        parser.exit(2, f"{branch!r} is not the name of a branch. Give one such as main.\n")
    try:
        texts = new_texts(ROOT, address, branch)
        for path, text in texts.items():
            partial = path.with_name(f".{path.name}.partial")
            partial.write_bytes(text.encode())
            os.replace(partial, path)
    except (OSError, ValueError) as error:
        parser.exit(2, f"Cannot set the address: {error}\n")
    print(f"{len(texts)} files now name {address}, at {branch}. Commit and push them.")


if __name__ == "__main__":
    main()
