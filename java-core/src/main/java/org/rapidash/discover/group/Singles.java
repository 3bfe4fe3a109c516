package org.rapidash.discover.group;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.rapidash.constraint.NullMode;
import org.rapidash.discover.sample.Feature;
import org.rapidash.discover.sample.Sample;

/**
 * The groups that each column makes, and how far they agree on each other column. In a long table,
 * a column with many values has a sample drawn around it, which keeps its groups whole.
 */
public final class Singles {
  /** A sample around a column must have so many of its groups to stand for the table. */
  private static final int FEWEST_GROUPS = 40;

  private final Sample sample;
  private final NullMode nulls;
  private final List<Integer> columns;
  private final Grouping[] groupings;
  private final double[][] disagreements;

  public Singles(Sample sample, NullMode nulls) {
    this.sample = sample;
    this.nulls = nulls;
    List<Feature> features = sample.features();
    columns =
        IntStream.range(0, features.size())
            .filter(column -> features.get(column).size() > 1)
            .boxed()
            .sorted(Comparator.comparingInt(column -> -features.get(column).size()))
            .toList();
    groupings = new Grouping[features.size()];
    disagreements = new double[features.size()][];
    sample.execution().forEach(columns.size(), index -> prepare(columns.get(index)));
  }

  private void prepare(int column) {
    Feature feature = sample.feature(column);
    boolean lacksPartners = feature.size() > feature.present() / 3;
    boolean keepsManyGroups = feature.size() >= 2 * sample.scale() * FEWEST_GROUPS;
    Sample own =
        sample.isSparse() && (lacksPartners || keepsManyGroups)
            ? sample.around(feature.name())
            : sample;
    groupings[column] = Grouping.of(own.rows() < 2 ? sample : own, nulls).with(column);
    disagreements[column] = groupings[column].disagreements();
  }

  public Sample sample() {
    return sample;
  }

  NullMode nulls() {
    return nulls;
  }

  /** The columns that vary, those with the most values first. */
  public List<Integer> columns() {
    return columns;
  }

  public Grouping grouping(int column) {
    return groupings[column];
  }

  /** How often rows that agree on one column differ in another. */
  public double disagreement(int given, int column) {
    return disagreements[given][column];
  }
}
