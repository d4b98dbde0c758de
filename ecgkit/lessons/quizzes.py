"""A lesson's quiz, from the `quiz.toml` in its folder."""

import tomllib
import zlib
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from itertools import count
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from ecgkit.lessons.checking import Lesson, topic
from ecgkit.views.outputs import with_still

# A choice may take two lines, and ipywidgets gives it one.
STYLE = """<style>
.ecg-quiz .widget-radio-box label { height: auto; line-height: 1.5; margin: 2px 0; }
.ecg-quiz .widget-radio-box input { float: left; height: 1.5em; margin: 0 8px 0 1px; }
.ecg-quiz .widget-html-content { line-height: 1.5; }
</style>"""


@dataclass(frozen=True)
class Question:
    """`reasons` says of each choice why it is right or wrong."""

    text: str
    right: str
    reasons: dict[str, str]

    def feedback(self, choice: str) -> str:
        return f"{'✓ Right.' if choice == self.right else '✗ No.'} {self.reasons[choice]}"


def questions_of(lesson: Lesson) -> list[Question]:
    """The file lists the right choice first. Here their order is mixed, the same way each time."""
    text = (Path(__file__).parent / topic(lesson) / "quiz.toml").read_text(encoding="utf-8")
    listed = tomllib.loads(text).items()
    orders = (
        [Question(asked, next(iter(why)), _mixed(asked + "+" * turn, why)) for asked, why in listed]
        for turn in count()
    )
    return next(filter(_is_spread, orders))


def _mixed(seed: str, reasons: dict[str, str]) -> dict[str, str]:
    order = sorted(reasons, key=lambda choice: zlib.crc32((choice + seed).encode()))
    return {choice: reasons[choice] for choice in order}


def _is_spread(questions: list[Question]) -> bool:
    """Whether always ticking the same place gets about half of the answers right, at most."""
    places = Counter(list(one.reasons).index(one.right) for one in questions)
    return max(places.values()) <= (len(questions) + 1) // 2


class Asked(widgets.VBox):
    """One question. It waits for its button, since the arrow keys choose as they move."""

    def __init__(self, number: int, question: Question, marked: Callable[[], None]) -> None:
        self.question, self._marked = question, marked
        self.first_try: bool | None = None
        wide = {"width": "auto", "margin": "0"}
        self.choices = widgets.RadioButtons(options=list(question.reasons), value=None, layout=wide)
        self.button = widgets.Button(description="Mark", layout={"width": "70px", "flex": "none"})
        self.feedback = widgets.HTML()
        title = widgets.HTML(f"<b>{number}. {escape(question.text)}</b>")
        row = widgets.HBox([self.button, self.feedback])
        super().__init__([title, self.choices, row], layout={"margin": "0 0 10px 0"})
        self._say("")
        self.choices.observe(lambda _: self._say(""), "value")
        self.button.on_click(lambda _: self._mark())

    def _say(self, text: str) -> None:
        self.feedback.value = f'<div role="status" style="margin-left:8px">{escape(text)}</div>'

    def _mark(self) -> None:
        if (choice := self.choices.value) is None:
            self._say("Choose an answer first.")
            return
        if self.first_try is None:
            self.first_try = choice == self.question.right
        self._say(self.question.feedback(choice))
        self._marked()


class Quiz(widgets.VBox):
    """The questions, and how many were right at the first try."""

    def __init__(self, questions: list[Question]) -> None:
        self.asked = [Asked(number, one, self._count) for number, one in enumerate(questions, 1)]
        self.score = widgets.HTML()
        super().__init__([*self.asked, self.score, widgets.HTML(STYLE)])
        self.add_class("ecg-quiz")

    def _count(self) -> None:
        tries = [one.first_try for one in self.asked if one.first_try is not None]
        self.score.value = f"<b>Right at the first try: {sum(tries)} of {len(tries)}.</b>"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """Where no widget runs, as on GitHub and in the book, each choice unfolds its reason."""
        lines = []
        for number, question in enumerate((one.question for one in self.asked), 1):
            lines.append(f"<p><b>{number}. {escape(question.text)}</b></p>")
            lines += [
                f"<details><summary>{escape(choice)}</summary>"
                f"<p>{escape(question.feedback(choice))}</p></details>"
                for choice in question.reasons
            ]
        still = {"text/html": "\n".join(lines), "text/plain": "Run this cell for the quiz"}
        return with_still(self, None) | still


def quiz(lesson: Lesson) -> Quiz:
    """Show a lesson's multiple-choice quiz.

    Choose an answer and press Mark. The quiz says why that choice is right or wrong, and counts the
    answers that were right at the first try.

    Parameters
    ----------
    lesson
        The number in the notebook's name, such as 5, "05" or "4b".

    Returns
    -------
    Quiz
        The widget. Make it the last line of a cell to show it.

    Examples
    --------
    >>> from ecgkit.lessons import quiz
    >>> questions = quiz(4)
    >>> type(questions).__name__
    'Quiz'
    """
    return Quiz(questions_of(lesson))
