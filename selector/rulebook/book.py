"""The rules in force: the general ones, a company's, and what each family changes for its own axes."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.families import DEFINITION_FILE, RULES_FILE, Family
from selector.errors import InputError
from selector.files.formats.toml_json import parse_document, read_document
from selector.i18n.messages import Message
from selector.i18n.spelling import suggestion
from selector.i18n.text import quoted
from selector.rulebook.quantities import QUANTITIES
from selector.rulebook.reading import read_rules
from selector.rulebook.rules import Rule
from selector.runtime.resources import resource_folder


class RuleBook:
    """The general rules and a company's. `for_family` adapts them to one family of axes."""

    def __init__(self, general: Iterable[Rule], company: Iterable[Rule] = ()) -> None:
        self._general = tuple(general)
        self._company = tuple(company)
        self.rules = (*self._general, *self._company)
        self._by_family: WeakKeyDictionary[Family, tuple[Rule, ...]] = WeakKeyDictionary()

    @property
    def fingerprint(self) -> str:
        """A short hash of all rules, by which a report says which ones it used."""
        return hashlib.sha256(repr([rule.to_dict() for rule in self.rules]).encode()).hexdigest()[:12]

    def with_document(self, document: Mapping[str, Any], source: str) -> "RuleBook":
        """Return a book that also has a company's rules. They only add to the others, and their ids may equal ours."""
        added = read_rules(document, source, [rule.id for rule in self._company], first_position=len(self.rules))
        return RuleBook(self._general, (*self._company, *added))

    def with_files(self, paths: Iterable[Path]) -> "RuleBook":
        """Return a book that also has the company rules in these files."""
        book = self
        for path in paths:
            book = book.with_document(read_document(path), str(path))
        return book

    def for_family(self, family: Family, folder: str = "") -> tuple[Rule, ...]:
        """Return the rules for one family's axes. Raise InputError, naming the folder, if its own rules are wrong."""
        if family not in self._by_family:
            self._by_family[family] = (
                *self._adapt_general_rules(family, Path(folder or family.series)),
                *self._company,
            )
        return self._by_family[family]

    def with_families(self, catalogue: Catalogue) -> list[Rule]:
        """List every rule once, with the own rules of all the catalogue's families."""
        files = {rule.origin for rule in self.rules}
        in_force = (rule for family in catalogue.families.values() for rule in self.for_family(family))
        own = (rule for rule in in_force if rule.origin not in files)
        return sorted([*self.rules, *own], key=lambda rule: rule.position)

    def check_names(self, catalogue: Catalogue) -> None:
        """Raise InputError for a company's rule about a series or maker that is unknown, as it would never apply."""
        for rule in self._company:
            for quantity, values in (
                *rule.applies_to,
                (rule.demand, rule.capacity.constants),
                (rule.capacity, rule.demand.constants),
            ):
                if quantity.catalogue_choices is None:
                    continue
                known = list(dict.fromkeys(filter(None, quantity.catalogue_choices(catalogue))))
                if unknown := [value for value in values if value not in known]:
                    message = Message("rule_file.never", name=quantity.name, choices=known, value=unknown[0])
                    raise InputError(message, field=Message("rule_file.rule", name=quoted(rule.id)), source=rule.origin)

    def _adapt_general_rules(self, family: Family, folder: Path) -> list[Rule]:
        """Give the general rules a family's sources, and put its own rules in the place of those that they replace."""
        general = {rule.id: rule for rule in self._general}

        def checked(ids: Iterable[str], file: str, key: str) -> Iterable[str]:
            for rule_id in ids:
                if rule_id not in general:
                    message = Message("rule_file.not_general", id=rule_id, hint=suggestion(rule_id, general))
                    raise InputError(message, field=key, source=str(folder / file))
            return ids

        def text_by_rule(ids_by_text: Mapping[str, Iterable[str]], key: str) -> dict[str, str]:
            return {
                rule_id: text for text, ids in ids_by_text.items() for rule_id in checked(ids, DEFINITION_FILE, key)
            }

        sources = text_by_rule(family.sources, "sources")
        estimates = text_by_rule(family.estimates, "estimates")
        for name in checked(family.not_in_method, DEFINITION_FILE, "not_in_method"):
            rule = general[name]
            is_conditional = rule.when_stated or any(quantity.exists for quantity in rule.quantities)
            if not rule.has_margin or is_conditional or rule.basis not in ("datasheet", "estimate"):
                message = Message("rule_file.not_a_limit", id=name)
                raise InputError(message, field="not_in_method", source=str(folder / DEFINITION_FILE))
        graphs = text_by_rule(family.look_up, "look_up")
        rules = {
            name: replace(
                rule,
                basis="estimate" if name in estimates else rule.basis,
                source=(sources | estimates).get(name, family.source if rule.basis == "datasheet" else rule.source),
                only_where_rated=name in family.not_in_method,
                look_up=graphs.get(name, rule.look_up),
            )
            for name, rule in general.items()
        }
        own = _read_family_rules(family, str(folder / RULES_FILE))
        for rule in own:
            for name in checked(rule.replaces, RULES_FILE, "replaces"):
                rules.pop(name, None)
        for rule in own:
            # It takes the place of its namesake. A new one comes early, since it sets the family apart.
            position = general[rule.id].position if rule.id in general else 0.5
            only_here = (QUANTITIES["axis.series"], (family.series,))
            rules[rule.id] = replace(rule, position=position, applies_to=(only_here, *rule.applies_to))
        return sorted(rules.values(), key=lambda rule: rule.position)


def _read_family_rules(family: Family, source: str) -> list[Rule]:
    if not family.rules.strip():
        return []
    document = parse_document(family.rules, source)
    return read_rules(document, source, family=family)


@cache
def bundled_rules() -> RuleBook:
    """Read the general rules, from the folder `rules`."""
    rules: list[Rule] = []
    for path in sorted(resource_folder("rules").glob("*.toml")):
        rules += read_rules(read_document(path), str(path), [rule.id for rule in rules], first_position=len(rules))
    return RuleBook(rules)
