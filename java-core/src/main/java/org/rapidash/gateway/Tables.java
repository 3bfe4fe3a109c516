package org.rapidash.gateway;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.rapidash.arrow.ArrowFile;
import org.rapidash.support.Failure;
import org.rapidash.support.Shared;
import org.rapidash.table.Column;
import org.rapidash.table.Relation;

/**
 * Maps the tables that requests describe: the rows, and for each column a field of an Arrow file. A
 * table with an id is kept, with its codes and partitions, until the client lets it go.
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
    Map<Path, ArrowFile> files = new HashMap<>();
    Runnable unmap = () -> files.values().forEach(ArrowFile::close);
    try {
      Map<String, Request> columns = new HashMap<>();
      for (Request column : description.objects("columns")) {
        Path path = column.path("path");
        if (files.computeIfAbsent(path, ArrowFile::open).rows() != rows) {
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

  private static Column column(Map<Path, ArrowFile> files, Request column) {
    ArrowFile file = files.get(column.path("path"));
    int field = (int) column.whole("field");
    return column.flag("numbers_as_text") ? file.spelledNumbers(field) : file.column(field);
  }
}
