"""All advice on a job that something complies with. Each piece is worked out when it is first read."""

from selector.advice.highlights import Highlight, find_highlights
from selector.advice.questions import find_question
from selector.advice.recommendation import Recommendation, recommend
from selector.advice.solutions import RankedSolutions
from selector.advice.upgrade_path import UpgradePath
from selector.i18n.messages import Message
from selector.results.configurations import Solution
from selector.runtime.lazy import cached_property
from selector.search.ranking import Ranking


class Advisor:
    """The recommendation, the question, the highlights and the upgrade path of one search."""

    def __init__(self, solutions: RankedSolutions) -> None:
        self._solutions = solutions

    @cached_property
    def recommendation(self) -> Recommendation:
        return recommend(self._solutions)

    @cached_property
    def question(self) -> Message | None:
        """The unstated figure that is worth stating, unless the recommendation depends on one and says so already."""
        recommended = self.recommendation.solution
        if recommended and recommended.doubtful:
            return None
        return find_question(self._solutions, recommended)

    @cached_property
    def highlights(self) -> list[Highlight]:
        return find_highlights(self._solutions, self.recommendation.solution)

    @cached_property
    def upgrade_path(self) -> list[Solution]:
        """The alternatives from the cheapest up or, where nothing has a price, from the lightest up."""
        has_prices = self._solutions.setup.prices and self._solutions.best(Ranking("price")).price is not None
        return UpgradePath(self._solutions, "price" if has_prices else "mass").steps(self.recommendation.solution)
