package org.rapidash;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.rapidash.arrow.ArrowTable;
import org.rapidash.constraint.Operand;
import org.rapidash.support.Failure;
import org.rapidash.table.Column;

/** The fields of Arrow batches, by the names that rules use. */
final class ArrowColumns {
  private static final int REPEATED = -1;

  private final ArrowTable batches;
  private final Map<String, Integer> fields = new HashMap<>();

  ArrowColumns(ArrowTable batches) {
    this.batches = batches;
    List<String> names = batches.names();
    for (int field = 0; field < names.size(); field++) {
      fields.merge(names.get(field), field, (first, second) -> REPEATED);
    }
  }

  /** The names that a rule may use. */
  List<String> usable() {
    return batches.names().stream()
        .filter(name -> !name.equals(Operand.ROW_POSITION))
        .filter(name -> fields.get(name) != REPEATED && batches.canRead(fields.get(name)))
        .toList();
  }

  /** Says what is wrong with a name that is among them, but not usable. */
  Column column(String name) {
    if (fields.get(name) == REPEATED) {
      throw Failure.constraint(
          "'" + name + "' is the name of several columns. Rename all but one of them.");
    }
    return batches.column(fields.get(name));
  }
}
