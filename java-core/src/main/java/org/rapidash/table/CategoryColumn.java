package org.rapidash.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.rapidash.support.Execution;
import org.rapidash.support.Lazy;
import org.rapidash.support.RowSet;

/** A column of indices into a dictionary, which may hold repeated and missing values. */
public final class CategoryColumn extends Column {
  /** Ranking this many entries takes a few megabytes, and testing them a few milliseconds. */
  private static final int SMALL_DICTIONARY = 1 << 16;

  private final KeyColumn indices;
  private final Column dictionary;
  private final boolean declaresOrder;
  private final Lazy<long[]> ranks;
  private final Lazy<KeyColumn> ranked = new Lazy<>();
  private final Lazy<Column> decoded = new Lazy<>();

  private CategoryColumn(
      KeyColumn indices, Column dictionary, boolean declaresOrder, Lazy<long[]> ranks) {
    super(indices.type(), indices.rows(), indices.validity);
    this.indices = indices;
    this.dictionary = dictionary;
    this.declaresOrder = declaresOrder;
    this.ranks = ranks;
  }

  /** Every index, a missing row's too, must lie in the dictionary, or be 0 if that is empty. */
  public static CategoryColumn of(
      int rows, KeyReader indices, Validity validity, Column dictionary, boolean declaresOrder) {
    if (dictionary.rows() == 0) {
      return of(rows, indices, validity, Concatenation.missing(dictionary, 1), declaresOrder);
    }
    RowSet missingValues = dictionary.missing(new Execution(1));
    KeyReader flags =
        (from, count, out) -> {
          indices.read(from, count, out);
          for (int i = 0; i < count; i++) {
            out[i] = missingValues.get((int) out[i]) ? 1 : 0;
          }
        };
    Validity all =
        missingValues == RowSet.NONE ? validity : KeyColumn.alsoMissing(validity, flags, 1);
    String label = (declaresOrder ? "ordered " : "") + "category of " + dictionary.type().label();
    ColumnType type =
        new ColumnType(dictionary.type().family(), label).inZone(dictionary.type().zone());
    return new CategoryColumn(
        KeyColumn.of(type, Scale.INTEGER, rows, indices, all),
        dictionary,
        declaresOrder,
        new Lazy<>());
  }

  /**
   * Parts end to end. Their dictionaries are only laid end to end too, and equal entries meet when
   * the column is ranked. A declared order, though, has to be worked out here.
   */
  static Column join(String label, List<CategoryColumn> parts) {
    List<Column> dictionaries = parts.stream().map(CategoryColumn::dictionary).toList();
    Column all = Concatenation.of(label, dictionaries);
    List<KeyColumn> shifted = new ArrayList<>();
    int entries = 0;
    for (CategoryColumn part : parts) {
      shifted.add(part.indicesFrom(entries));
      entries += part.dictionary.rows();
    }
    KeyColumn indices = (KeyColumn) Concatenation.join(shifted);
    if (!parts.get(0).declaresOrder) {
      return new CategoryColumn(indices, all, false, new Lazy<>());
    }
    CommonOrder order = CommonOrder.of(dictionaries, all).orElse(null);
    if (order == null) {
      return OddColumns.opaque(CommonOrder.CONFLICT, indices.rows(), indices.validity);
    }
    KeyColumn ranks = indices.map(Scale.INTEGER, index -> order.ranks()[(int) index]);
    return of(ranks.rows(), ranks, ranks.validity, all.take(order.entries()), true);
  }

  private KeyColumn indicesFrom(int first) {
    KeyReader reader =
        (from, count, out) -> {
          indices.read(from, count, out);
          for (int i = 0; i < count; i++) {
            out[i] += first;
          }
        };
    return KeyColumn.of(type(), Scale.INTEGER, rows(), reader, validity);
  }

  @Override
  public boolean isOrdered() {
    return declaresOrder;
  }

  public Column dictionary() {
    return dictionary;
  }

  public KeyColumn indices() {
    return indices;
  }

  /** The same rows, with another value for each entry of the dictionary, and no declared order. */
  public CategoryColumn withEntries(Column entries) {
    return of(rows(), indices, validity, entries, false);
  }

  @Override
  public CategoryColumn head(int count) {
    return new CategoryColumn(indices.head(count), dictionary, declaresOrder, ranks);
  }

  @Override
  public CategoryColumn slice(int from, int count) {
    return withIndices(indices.slice(from, count));
  }

  /** Other rows with the same dictionary. Their validity must cover its missing entries. */
  public CategoryColumn withIndices(KeyColumn others) {
    return new CategoryColumn(others, dictionary, declaresOrder, ranks);
  }

  /** The column, but without a dictionary so large that it would outweigh a slice of the rows. */
  public static Column sliceable(Column column, Execution execution) {
    return column instanceof CategoryColumn category
            && !category.declaresOrder
            && category.dictionary.rows() > execution.threshold(SMALL_DICTIONARY)
        ? category.decoded(execution)
        : column;
  }

  @Override
  public CategoryColumn take(int[] selected) {
    return new CategoryColumn(indices.take(selected), dictionary, declaresOrder, ranks);
  }

  /** The key that {@link #ranked} gives to this entry of the dictionary. */
  public long rank(int index, Execution execution) {
    return ranks(execution)[index];
  }

  /** Keys in the declared order, or else in the order of the values. */
  public KeyColumn ranked(Execution execution) {
    return ranked.get(execution, () -> lookUp(Scale.INTEGER, ranks(execution)));
  }

  /** The values themselves, to compare with those of another column. */
  public Column decoded(Execution execution) {
    return decoded.get(
        execution,
        () -> {
          if (dictionary instanceof KeyColumn values) {
            return lookUp(values.scale(), values);
          }
          BytesReader reader =
              (from, count, out) -> {
                long[] block = new long[count];
                indices.read(from, count, block);
                for (long index : block) {
                  ((BytesColumn) dictionary).append((int) index, 1, out);
                }
              };
          return new BytesColumn(type(), rows(), reader, validity);
        });
  }

  /** For each row, the key that its entry has in a reader. */
  KeyColumn lookUp(Scale scale, KeyReader entries) {
    long[] keys = new long[dictionary.rows()];
    entries.read(0, keys.length, keys);
    return lookUp(scale, keys);
  }

  private KeyColumn lookUp(Scale scale, long[] keys) {
    return indices.map(scale, index -> keys[(int) index]);
  }

  private long[] ranks(Execution execution) {
    return ranks.get(
        execution,
        () -> {
          Codes codes =
              Encoder.encode(Operands.of(dictionary, execution), !declaresOrder, execution).s();
          long[] keys = new long[dictionary.rows()];
          codes.read(0, keys.length, keys);
          if (declaresOrder) {
            // A repeated value ranks where it first stands.
            LongDictionary firstSeen = new LongDictionary();
            Arrays.setAll(keys, index -> firstSeen.idOf(keys[index]));
          }
          return keys;
        });
  }
}
