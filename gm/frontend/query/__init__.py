"""The query, the question that it resolves to, and the forms of its answer."""

from gm.frontend.query.query import Query, match, question_of, tuned

__all__ = ["Query", "match", "question_of", "tuned"]
