package org.rapidash.gateway;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.rapidash.arrow.ArrowFile;
import org.rapidash.arrow.ArrowTable;
import org.rapidash.arrow.ForeignTypes;
import org.rapidash.protocol.Request;
import org.rapidash.support.Failure;
import org.rapidash.support.Shared;
import org.rapidash.table.Column;
import org.rapidash.table.Concatenation;
import org.rapidash.table.Relation;

/**
 * Maps the tables that requests describe: the rows, and for each column a field of an Arrow file,
 * or of several in turn. A table with an id is kept, with its codes and partitions, until the
 * client lets it go.
 */
final class Tables {
  private final Map<Long, Shared<Relation>> kept = new HashMap<>();

  /** The caller must release the table. */
  Shared<Relation> open(Request description) {
    if (!description.has("id")) {
      return map(description);
    }
    synchronized (this) {
      return kept.computeIfAbsent(description.whole("id"), id -> map(description)).retain();
    }
  }

  synchronized void close(long id) {
    Shared<Relation> table = kept.remove(id);
    if (table != null) {
      table.release();
    }
  }

  synchronized int count() {
    return kept.size();
  }

  private static Shared<Relation> map(Request description) {
    long rows = description.whole("rows");
    Map<Path, ArrowTable> files = new HashMap<>();
    Runnable unmap = () -> files.values().forEach(ArrowTable::close);
    try {
      Map<String, Request> columns = new HashMap<>();
      for (Request column : description.objects("columns")) {
        long found = 0;
        for (Request part : parts(column)) {
          found += files.computeIfAbsent(part.path("path"), ArrowFile::open).rows();
        }
        if (found != rows) {
          Path path = parts(column).get(0).path("path");
          throw Failure.data("'" + path + "' is corrupt, or changed while it was being read.");
        }
        columns.put(column.text("name"), column);
      }
      Relation table =
          Relation.of(rows, description.texts("names"), name -> column(files, columns.get(name)));
      return new Shared<>(table, unmap);
    } catch (RuntimeException | Error failed) {
      unmap.run();
      throw failed;
    }
  }

  private static List<Request> parts(Request column) {
    return column.has("parts") ? column.objects("parts") : List.of(column);
  }

  private static Column column(Map<Path, ArrowTable> files, Request column) {
    List<Column> parts = new ArrayList<>();
    for (Request part : parts(column)) {
      ArrowTable file = files.get(part.path("path"));
      int field = (int) part.whole("field");
      parts.add(column.flag("numbers_as_text") ? file.spelledNumbers(field) : file.column(field));
    }
    return Concatenation.of("column '" + column.text("name") + "'", parts);
  }

  /** What the client needs to know of an Arrow file, so that it parses no metadata itself. */
  static Map<String, Object> describe(Path path) {
    ArrowFile.Outline file = ArrowFile.outline(path);
    List<Object> foreignTypes = new ArrayList<>();
    for (ForeignTypes.Tag tag : file.foreignTypes()) {
      foreignTypes.add(
          Map.of(
              "field",
              tag.field(),
              "reason",
              tag.reason(),
              "position",
              tag.position(),
              "stand_in",
              ForeignTypes.STAND_IN));
    }
    Map<String, String> unreadable = new HashMap<>();
    file.unreadable().forEach((field, reason) -> unreadable.put(field.toString(), reason));
    return Map.of(
        "is_stream", file.isStream(),
        "is_compressed", file.isCompressed(),
        "is_mappable", file.isMappable(),
        "replaces_dictionary", file.replacesDictionary(),
        "batch_rows", file.batchRows(),
        "unreadable", unreadable,
        "foreign_types", foreignTypes);
  }
}
