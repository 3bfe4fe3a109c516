package org.rapidash.discover.sample;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;
import org.rapidash.support.Lazy;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.Column;
import org.rapidash.table.Hashing;
import org.rapidash.table.KeyReader;
import org.rapidash.table.Operands;
import org.rapidash.table.Relation;
import org.rapidash.table.Sampling;

/**
 * The rows of a table that a search sees, in a random order. The others show whether what it finds
 * carries over. A sample depends on nothing but the table.
 */
public final class Sample {
  private static final int MOST_ROWS = 1 << 14;

  /** Work on pairs of columns grows with rows × columns². This keeps it to about a second. */
  private static final long MOST_CELL_PAIRS = 1L << 28;

  private static final int FEWEST_ROWS = 512;
  private static final double SEEN_SHARE = 0.8;

  /** A smaller table has no rows to spare. */
  private static final int SPLIT_FROM_ROWS = 50;

  /** No value of the column that a sample is drawn around fills more than this part of it. */
  private static final int GROUPS_AT_LEAST = 8;

  private final Relation table;
  private final List<String> names;
  private final Set<String> labels;
  private final Copies copies;
  private final int[] positions;
  private final Relation relation;
  private final Execution execution;
  private final List<Lazy<Feature>> features = new ArrayList<>();

  private Sample(
      Relation table,
      List<String> names,
      Set<String> labels,
      Copies copies,
      int[] positions,
      Execution execution) {
    this.labels = labels;
    this.copies = copies;
    this.table = table;
    this.names = List.copyOf(names);
    this.positions = shuffled(positions);
    this.execution = execution;
    relation = table.take(this.positions);
    names.forEach(name -> features.add(new Lazy<>()));
  }

  /** The {@code labels} are numbers or times that only name things, and so have no order. */
  public static Sample draw(
      Relation table, List<String> names, List<String> labels, Execution execution) {
    long affordable = MOST_CELL_PAIRS / Math.max(1, (long) names.size() * names.size());
    int most = (int) Math.max(FEWEST_ROWS, Math.min(execution.threshold(MOST_ROWS), affordable));
    Copies copies = Copies.of(table, names);
    int rows = copies.originals();
    int wanted = rows < SPLIT_FROM_ROWS ? rows : (int) Math.min(most, SEEN_SHARE * rows);
    return new Sample(table, names, Set.copyOf(labels), copies, copies.draw(wanted), execution);
  }

  private static int[] shuffled(int[] rows) {
    int[] order = rows.clone();
    shuffle(order, Sampling.random());
    return order;
  }

  public static void shuffle(int[] values, SplittableRandom random) {
    for (int i = values.length - 1; i > 0; i--) {
      int other = random.nextInt(i + 1);
      int value = values[i];
      values[i] = values[other];
      values[other] = value;
    }
  }

  /** These rows and some more of the table. Of a small table, all. */
  public Sample with(int[] more) {
    int[] all =
        isSparse()
            ? IntStream.concat(Arrays.stream(positions), Arrays.stream(more))
                .sorted()
                .distinct()
                .toArray()
            : copies.draw(copies.originals());
    return new Sample(table, names, labels, copies, all, execution);
  }

  /** Whether it has so little of the table that most rows lack their partners in it. */
  public boolean isSparse() {
    return scale() > 2;
  }

  /** About half as many rows, chosen by their value in a column so that groups stay whole. */
  public Sample around(String name) {
    Column column = Operands.of(table.column(name), execution).s();
    long below = (long) (0x1p63 / (2 * scale()));
    Bitmap chosen = new Bitmap(table.rows());
    execution.forRanges(
        table.rows(),
        (from, to) -> {
          KeyReader keys = keysOf(column);
          long[] block = new long[KeyReader.BLOCK];
          for (int start = from; start < to; start += block.length) {
            int count = Math.min(block.length, to - start);
            keys.read(start, count, block);
            for (int i = 0; i < count; i++) {
              if (Hashing.finish(Hashing.combine(1, block[i])) >>> 1 < below) {
                chosen.set(start + i);
              }
            }
          }
        });
    KeyReader keys = keysOf(column);
    Map<Long, Integer> taken = new HashMap<>();
    IntList kept = new IntList();
    for (int row : chosen.and(column.present(execution)).toBitmap(table.rows()).toArray()) {
      if (copies.isOriginal(row)
          && taken.merge(keys.key(row), 1, Integer::sum) <= rows() / GROUPS_AT_LEAST) {
        kept.add(row);
      }
    }
    return new Sample(table, names, labels, copies, kept.toArray(), execution);
  }

  private static KeyReader keysOf(Column column) {
    return column instanceof BytesColumn bytes ? bytes.fingerprints() : (KeyReader) column;
  }

  /** The whole table. */
  public Relation table() {
    return table;
  }

  /** The sampled rows. */
  public Relation relation() {
    return relation;
  }

  public Execution execution() {
    return execution;
  }

  public int rows() {
    return positions.length;
  }

  /** Whether the table has each of its rows several times. */
  public boolean isOfCopies() {
    return copies.originals() < table.rows();
  }

  /** The rows of the table, less copies, for each of the sample. */
  public double scale() {
    return (double) copies.originals() / Math.max(1, rows());
  }

  /** How far down the table one of its rows lies, from 0 to 1. */
  public double depth(int row) {
    return (double) positions[row] / copies.step() / copies.originals();
  }

  /** Where its rows are in the table. */
  public Bitmap positions() {
    return Bitmap.of(table.rows(), positions);
  }

  public List<String> names() {
    return names;
  }

  public Feature feature(int column) {
    String name = names.get(column);
    return features
        .get(column)
        .get(
            execution,
            () -> new Feature(name, relation.column(name), labels.contains(name), execution));
  }

  public Feature feature(String name) {
    return feature(names.indexOf(name));
  }

  public List<Feature> features() {
    execution.forEach(names.size(), this::feature);
    return IntStream.range(0, names.size()).mapToObj(this::feature).toList();
  }
}
