package org.rapidash.discover.condition;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.rapidash.discover.propose.Leniency;
import org.rapidash.discover.propose.Proposal;
import org.rapidash.discover.sample.Feature;
import org.rapidash.discover.sample.Sample;

/**
 * Finds what a value, a threshold or a gap in one column implies for another. One pass over the
 * sample for each two columns.
 */
public final class Conditions {
  private Conditions() {}

  /**
   * Tendencies come in crowds, from the faint to the almost exact. So a condition may have more
   * exceptions where that lets in only a few more.
   */
  public static List<Proposal> find(Sample sample, Leniency leniency) {
    long few = 2L + sample.names().size() / 4;
    List<Proposal> strict = find(sample, each -> Requirement.of(each, leniency));
    if (leniency.factor() == 0 || pairs(strict) > few) {
      return strict;
    }
    List<Proposal> relaxed = find(sample, each -> Requirement.of(each, leniency).relaxed());
    return pairs(relaxed) > few + 1 ? strict : relaxed;
  }

  private static long pairs(List<Proposal> proposals) {
    return proposals.stream().map(each -> Set.copyOf(each.rule().columns())).distinct().count();
  }

  private static List<Proposal> find(Sample sample, Function<Sample, Requirement> requirementOf) {
    List<Feature> features = sample.features();
    List<List<Facet>> facets = features.stream().map(Facet::of).toList();
    Requirement requirement = requirementOf.apply(sample);
    List<Proposal> proposals = new ArrayList<>(Exclusions.find(features, requirement));
    proposals.addAll(
        sample
            .execution()
            .flatMap(
                IntStream.range(0, features.size()).boxed().toList(),
                first -> {
                  List<Proposal> own = new ArrayList<>();
                  Feature a = features.get(first);
                  for (int second = first + 1; second < features.size(); second++) {
                    sample.execution().check();
                    Feature b = features.get(second);
                    for (Proposal each :
                        between(a, facets.get(first), b, facets.get(second), requirement)) {
                      own.add(
                          each.withRefit(
                              wider ->
                                  refit(wider, a.name(), b.name(), requirementOf.apply(wider))));
                    }
                  }
                  return own;
                }));
    return proposals;
  }

  private static List<Proposal> refit(
      Sample wider, String first, String second, Requirement requirement) {
    Feature a = wider.feature(first);
    Feature b = wider.feature(second);
    return between(a, Facet.of(a), b, Facet.of(b), requirement);
  }

  private static List<Proposal> between(
      Feature first,
      List<Facet> ofFirst,
      Feature second,
      List<Facet> ofSecond,
      Requirement requirement) {
    List<Proposal> proposals = new ArrayList<>();
    for (Facet facet : ofFirst) {
      ofSecond.forEach(other -> proposals.addAll(Crosstab.find(facet, other, requirement)));
      proposals.addAll(along(second, facet, requirement));
    }
    ofSecond.forEach(facet -> proposals.addAll(along(first, facet, requirement)));
    return proposals;
  }

  private static List<Proposal> along(Feature quantity, Facet facet, Requirement requirement) {
    return quantity.isQuantity() && quantity.size() > 2 && !quantity.isSerial()
        ? Edges.find(facet, quantity, requirement)
        : List.of();
  }
}
