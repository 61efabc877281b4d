"""The form of a tool that takes its figures from the library."""

from abc import ABC, abstractmethod

from app.inputs.model import Typed, limit_fields
from app.library import shelf
from app.library.schema import PretestEntry, TestEntry
from app.toolkit import citing
from app.toolkit.citing import PRETEST_FIELDS, PRETEST_ID
from app.toolkit.form_spec import FormSpec
from app.toolkit.thresholds import THRESHOLD_FIELDS

FRONT_OPENING = {"pretest": "20", "sensitivity": "85", "specificity": "95"}
"""The calculator's, which can be carried into a sequence."""
PICK_A_TEST = "Pick a test, or type its own."
ABOUT_THE_PATIENT = (*PRETEST_FIELDS, PRETEST_ID, "condition_name", *THRESHOLD_FIELDS)


class CitedForm(FormSpec, ABC):
    @abstractmethod
    def test_ids(self, text: Typed) -> list[str]: ...

    @abstractmethod
    def with_test(self, fields: Typed, entry: TestEntry) -> dict[str, Typed]:
        """A link's fields with this test picked, by the result that goes with it, if one must."""

    def with_pretest(self, fields: Typed, entry: PretestEntry) -> Typed:
        chosen = {**fields, **citing.pretest_fields(entry)}
        return {
            n: typed for n, typed in chosen.items() if typed or n not in limit_fields("pretest")
        }

    def cited_tests(self, text: Typed) -> list[TestEntry]:
        return list(filter(None, map(citing.test, dict.fromkeys(self.test_ids(text)))))

    def cited_pretest(self, text: Typed) -> PretestEntry | None:
        return citing.pretest(text[PRETEST_ID])

    def tests_after(self, pretest: PretestEntry) -> list[TestEntry]:
        """Those for its condition, but for any that would count its own score again."""
        tests = shelf.load().tests(pretest.condition)
        return [test for test in tests if not test.score or test.score != pretest.score]

    def prompts(self, text: Typed) -> Typed:
        if not text["pretest"].strip() and any(self.test_ids(text)):
            return {"pretest": "This is yours to set."}
        return {}
