package org.rapidash.discover;

import java.util.ArrayList;
import java.util.List;
import org.rapidash.constraint.Tolerance;
import org.rapidash.discover.column.ColumnRules;
import org.rapidash.discover.condition.ColumnPairs;
import org.rapidash.discover.condition.Conditions;
import org.rapidash.discover.formula.FormulaSearch;
import org.rapidash.discover.group.ConditionalRules;
import org.rapidash.discover.group.Singles;
import org.rapidash.discover.propose.Leniency;
import org.rapidash.discover.propose.Proposal;
import org.rapidash.discover.propose.Referee;
import org.rapidash.discover.propose.Selection;
import org.rapidash.discover.sample.Sample;
import org.rapidash.discover.score.Score;

/** The rules that a discovery adds on request. A sample suggests them, so some may be missed. */
public final class SampledRules {
  private SampledRules() {}

  public static List<Found> find(Sample sample, SearchOptions options) {
    Leniency leniency = Leniency.of(options.tolerance());
    List<Proposal> proposals = new ArrayList<>();
    if (options.extras().contains(SearchOptions.Extra.FORMULAS)) {
      proposals.addAll(FormulaSearch.find(sample, leniency));
      proposals.addAll(ColumnPairs.offsets(sample, leniency));
    }
    if (options.extras().contains(SearchOptions.Extra.CONDITIONS)) {
      proposals.addAll(Conditions.find(sample, leniency));
      if (options.maxPredicates() > 2) {
        proposals.addAll(ConditionalRules.find(new Singles(sample, options.nulls()), leniency));
      }
    }
    if (options.extras().contains(SearchOptions.Extra.COLUMN_RULES)) {
      // The lattice has the constant columns.
      ColumnRules.find(sample, leniency).stream()
          .filter(each -> each.rule().isRowRule())
          .forEach(proposals::add);
    }
    int rows = sample.table().rows();
    long allowed = Tolerance.allowedRows(options.tolerance(), rows);
    return new Referee(sample, options.nulls(), allowed, options.maxPredicates())
        .uphold(proposals, new Selection(sample)).stream()
            .filter(each -> each.proposal().rule().predicates().size() <= options.maxPredicates())
            .map(
                each ->
                    new Found(
                        each.proposal().rule(),
                        new Score(each.proposal().expected() * rows, true),
                        each.exceptions()))
            .toList();
  }
}
