package org.rapidash.discover.group;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.rapidash.constraint.NullMode;
import org.rapidash.discover.sample.Crowding;
import org.rapidash.discover.sample.Feature;
import org.rapidash.discover.sample.Sample;
import org.rapidash.support.IntList;

/** Some columns, by their place, and the groups that they make in a sample. */
public record Grouping(Sample sample, NullMode nulls, List<Integer> columns, Groups groups) {
  /** The pairs that show how often a group's rows differ in a column. */
  private static final int COMPARED_PAIRS = 1024;

  /** With no columns, all rows are one group. */
  public static Grouping of(Sample sample, NullMode nulls) {
    return new Grouping(sample, nulls, List.of(), Groups.of(IntList.range(sample.rows())));
  }

  public Grouping with(int column) {
    List<Integer> more = Stream.concat(columns.stream(), Stream.of(column)).toList();
    return new Grouping(sample, nulls, more, groups.refine(sample.feature(column), nulls));
  }

  /** The names of its columns and some others, in the table's order. */
  public List<String> names(Integer... others) {
    List<Integer> all = new ArrayList<>(columns);
    all.addAll(List.of(others));
    return all.stream().sorted().map(sample.names()::get).toList();
  }

  /** For each column, the chance that two rows of a group differ in it. */
  public double[] disagreements() {
    List<Feature> features = sample.features();
    return features.stream()
        .mapToDouble(feature -> groups.disagreement(feature, nulls, COMPARED_PAIRS))
        .toArray();
  }

  /** Whether it is by one quantity, and the rows that differ in a column lie close together. */
  public boolean blursInto(Feature subject) {
    Feature given = sample.feature(columns.get(0));
    return columns.size() == 1
        && Crowding.along(
            given,
            IntStream.range(0, groups.count())
                .mapToObj(groups::rows)
                .flatMapToInt(
                    rows ->
                        IntStream.of(rows)
                            .limit(outvoted(rows, subject))
                            .map(row -> given.codes()[row])));
  }

  private static long outvoted(int[] rows, Feature subject) {
    int[] codes =
        IntStream.of(rows)
            .map(row -> subject.codes()[row])
            .filter(code -> code < subject.size())
            .sorted()
            .toArray();
    int longest = 0;
    for (int start = 0, end = 0; end < codes.length; end++) {
      start = codes[end] == codes[start] ? start : end;
      longest = Math.max(longest, end - start + 1);
    }
    return (long) codes.length - longest;
  }

  /** A number of rows as a share of the sample. */
  public double share(double rows) {
    return rows / sample.rows();
  }
}
