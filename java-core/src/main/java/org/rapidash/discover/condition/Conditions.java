package org.rapidash.discover.condition;

import java.util.ArrayList;
import java.util.List;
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

  public static List<Proposal> find(Sample sample, Leniency leniency) {
    List<Feature> features = sample.features();
    List<List<Facet>> facets = features.stream().map(Facet::of).toList();
    Requirement requirement = Requirement.of(sample, leniency);
    List<Proposal> proposals = new ArrayList<>(Exclusions.find(features, requirement));
    proposals.addAll(
        sample
            .execution()
            .flatMap(
                IntStream.range(0, features.size()).boxed().toList(),
                first -> {
                  List<Proposal> own = new ArrayList<>();
                  for (int second = first + 1; second < features.size(); second++) {
                    sample.execution().check();
                    Feature a = features.get(first);
                    Feature b = features.get(second);
                    for (Proposal each :
                        between(a, facets.get(first), b, facets.get(second), requirement)) {
                      own.add(each.withRefit(refit(a.name(), b.name(), leniency)));
                    }
                  }
                  return own;
                }));
    return proposals;
  }

  private static Function<Sample, List<Proposal>> refit(
      String first, String second, Leniency leniency) {
    return wider -> {
      Feature a = wider.feature(first);
      Feature b = wider.feature(second);
      return between(a, Facet.of(a), b, Facet.of(b), Requirement.of(wider, leniency));
    };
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
