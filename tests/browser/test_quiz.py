import pytest
from playwright.sync_api import expect

from ecgkit.lessons.quizzes import questions_of

pytestmark = pytest.mark.slow


def test_a_quiz_says_why_a_choice_is_wrong_and_counts_only_the_first_try(run_cells):
    page, question = run_cells("from ecgkit.lessons import quiz\nquiz(4)"), questions_of(4)[0]
    mark = page.locator(".ecg-quiz .widget-button").first
    status = page.locator(".ecg-quiz [role=status]").first
    mark.click()
    expect(status).to_have_text("Choose an answer first.")

    wrong = next(choice for choice in question.reasons if choice != question.right)
    for choice in (wrong, question.right):
        page.locator(".ecg-quiz").get_by_label(choice, exact=True).first.check()
        mark.click()
        expect(status).to_have_text(question.feedback(choice))
    expect(page.locator(".ecg-quiz")).to_contain_text("Right at the first try: 0 of 1.")
