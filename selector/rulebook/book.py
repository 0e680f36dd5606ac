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
    def __init__(self, general: Iterable[Rule], company: Iterable[Rule] = ()) -> None:
        self._general, self._company = tuple(general), tuple(company)
        self.rules = (*self._general, *self._company)
        self._by_family: WeakKeyDictionary[Family, tuple[Rule, ...]] = WeakKeyDictionary()

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(repr([rule.to_dict() for rule in self.rules]).encode()).hexdigest()[:12]

    def with_document(self, document: Mapping[str, Any], source: str) -> "RuleBook":
        """With a company's rules, which only add to the others. Their ids are their own, and may equal ours."""
        added = read_rules(document, source, [each.id for each in self._company], first_position=len(self.rules))
        return RuleBook(self._general, (*self._company, *added))

    def with_files(self, paths: Iterable[Path]) -> "RuleBook":
        book = self
        for path in paths:
            book = book.with_document(read_document(path), str(path))
        return book

    def for_family(self, family: Family, folder: str = "") -> tuple[Rule, ...]:
        """Raises InputError, naming the folder, where the family's rules or sources are at fault."""
        if family not in self._by_family:
            self._by_family[family] = (*self._adapted(family, Path(folder or family.series)), *self._company)
        return self._by_family[family]

    def with_families(self, catalogue: Catalogue) -> list[Rule]:
        """Every rule once, for a listing."""
        files = {rule.origin for rule in self.rules}
        own = (
            rule for each in catalogue.families.values() for rule in self.for_family(each) if rule.origin not in files
        )
        return sorted([*self.rules, *own], key=lambda rule: rule.position)

    def check_names(self, catalogue: Catalogue) -> None:
        """A company's rule about a misspelt series or maker would never apply."""
        for rule in self._company:
            for quantity, values in (
                *rule.applies_to,
                (rule.demand, rule.capacity.constants),
                (rule.capacity, rule.demand.constants),
            ):
                known = list(dict.fromkeys(filter(None, quantity.known(catalogue)))) if quantity.known else values
                for value in (each for each in values if each not in known):
                    message = Message("rule_file.never", name=quantity.name, choices=known, value=value)
                    raise InputError(message, field=Message("rule_file.rule", name=quoted(rule.id)), source=rule.origin)

    def _adapted(self, family: Family, folder: Path) -> list[Rule]:
        general = {rule.id: rule for rule in self._general}

        def known(ids: Iterable[str], file: str, key: str) -> Iterable[str]:
            for each in (each for each in ids if each not in general):
                message = Message("rule_file.not_general", id=each, hint=suggestion(each, general))
                raise InputError(message, field=key, source=str(folder / file))
            return ids

        sources = {
            each: text for text, ids in family.sources.items() for each in known(ids, DEFINITION_FILE, "sources")
        }
        estimates = {
            each: text for text, ids in family.estimates.items() for each in known(ids, DEFINITION_FILE, "estimates")
        }
        for name in known(family.not_in_method, DEFINITION_FILE, "not_in_method"):
            rule = general[name]
            if rule.kind not in ("load", "life") or rule.exists or rule.basis not in ("datasheet", "estimate"):
                message = Message("rule_file.not_a_limit", id=name)
                raise InputError(message, field="not_in_method", source=str(folder / DEFINITION_FILE))
        graphs = {each: text for text, ids in family.look_up.items() for each in known(ids, DEFINITION_FILE, "look_up")}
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
        own = _own_rules(family, str(folder / RULES_FILE))
        for rule in own:
            for name in known(rule.replaces, RULES_FILE, "replaces"):
                rules.pop(name, None)
        for rule in own:
            # It takes the place of its namesake. A new one comes early, since it sets the family apart.
            position = general[rule.id].position if rule.id in general else 0.5
            only_here = (QUANTITIES["axis.series"], (family.series,))
            rules[rule.id] = replace(rule, position=position, applies_to=(only_here, *rule.applies_to))
        return sorted(rules.values(), key=lambda rule: rule.position)


def _own_rules(family: Family, source: str) -> list[Rule]:
    if not family.rules.strip():
        return []
    document = parse_document(family.rules, source)
    return read_rules(document, source, family=family)


@cache
def bundled_rules() -> RuleBook:
    rules: list[Rule] = []
    for path in sorted(resource_folder("rules").glob("*.toml")):
        rules += read_rules(read_document(path), str(path), [each.id for each in rules], first_position=len(rules))
    return RuleBook(rules)
