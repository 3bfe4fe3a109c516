package org.rapidash;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.rapidash.arrow.ArrowTable;
import org.rapidash.constraint.Operand;
import org.rapidash.support.Failure;
import org.rapidash.table.Column;

/** The fields of an Arrow file, by the names that rules use. */
final class FileColumns {
  private static final int REPEATED = -1;

  private final ArrowTable file;
  private final Map<String, Integer> fields = new HashMap<>();

  FileColumns(ArrowTable file) {
    this.file = file;
    List<String> names = file.names();
    for (int field = 0; field < names.size(); field++) {
      fields.merge(names.get(field), field, (first, second) -> REPEATED);
    }
  }

  /** The names that a rule may use. */
  List<String> usable() {
    return file.names().stream()
        .filter(name -> !name.equals(Operand.ROW_POSITION))
        .filter(name -> fields.get(name) != REPEATED && file.canRead(fields.get(name)))
        .toList();
  }

  /** Says what is wrong with a name that is in the file, but not usable. */
  Column column(String name) {
    if (fields.get(name) == REPEATED) {
      throw Failure.constraint(
          "'" + name + "' is the name of several columns. Rename all but one of them.");
    }
    return file.column(fields.get(name));
  }
}
