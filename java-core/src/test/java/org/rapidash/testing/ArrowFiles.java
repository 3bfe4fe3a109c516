package org.rapidash.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntToLongFunction;
import org.rapidash.arrow.ArrowWriter;

/** Arrow files for tests. */
public final class ArrowFiles {
  private ArrowFiles() {}

  /** A new file of int64 columns, named "0", "1" and so on. */
  public static Path write(Path folder, int rows, IntToLongFunction... columns) throws IOException {
    Path path = Files.createTempFile(folder, "table", ".arrow");
    ArrowWriter.write(path, rows, List.of(columns));
    return path;
  }
}
