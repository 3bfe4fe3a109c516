package org.rapidash.rulefile;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Tolerance;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.support.Failure;

/**
 * Rules and the settings to check them with, as kept in a file.
 *
 * @param minRows the fewest rows that a table must have
 */
public record RuleFile(List<Entry> entries, NullMode nulls, double tolerance, long minRows) {
  static final int NEWEST_FORMAT = 2;
  static final int MAX_BYTES = 64 << 20;

  /**
   * A rule, what discovery measured for it, and what its owner says of it. Each part but the rule
   * is null where it is unset.
   *
   * @param evidence a few words on why the rule is believed
   */
  public record Entry(
      Constraint rule,
      Boolean meaningful,
      Double expectedViolations,
      Long exceptions,
      String name,
      Double tolerance,
      String evidence) {
    public Entry {
      if (name != null && name.isBlank()) {
        throw Failure.option("a rule's name cannot be blank. Give it some text, or leave it out.");
      }
      if (tolerance != null) {
        Tolerance.require(tolerance);
      }
    }

    public Entry(Constraint rule) {
      this(rule, null, null, null);
    }

    public Entry(Constraint rule, Boolean meaningful, Double expectedViolations, Long exceptions) {
      this(rule, meaningful, expectedViolations, exceptions, null, null, null);
    }

    public Entry withName(String other) {
      return new Entry(
          rule, meaningful, expectedViolations, exceptions, other, tolerance, evidence);
    }

    public Entry withTolerance(Double other) {
      return new Entry(rule, meaningful, expectedViolations, exceptions, name, other, evidence);
    }

    private boolean fitsFirstFormat() {
      return rule.isPlain() && name == null && tolerance == null && evidence == null;
    }
  }

  public RuleFile {
    entries = List.copyOf(entries);
    Tolerance.require(tolerance);
  }

  /** The oldest format that can hold the file, so that older releases read whatever they can. */
  int format() {
    return minRows == 0 && entries.stream().allMatch(Entry::fitsFirstFormat) ? 1 : NEWEST_FORMAT;
  }

  /** Reads JSON as {@link #write} leaves it, or text with one rule a line. */
  public static RuleFile read(Path path) {
    try {
      String content = decode(bytes(path));
      String start = content.stripLeading();
      return start.startsWith("{") || start.startsWith("[")
          ? JsonRuleReader.read(content, path)
          : readLines(content, path);
    } catch (CharacterCodingException e) {
      throw Failure.data(path + " is not UTF-8 text. If it is a rule file, save it as UTF-8.");
    } catch (IOException e) {
      throw Failure.data("cannot read the rule file " + path + ": " + reason(e) + ".");
    }
  }

  /** Writes JSON. A reader sees the old file or the new one, never a part. */
  public void write(Path path) {
    try {
      byte[] content = JsonRuleWriter.write(this);
      if (content.length > MAX_BYTES) {
        throw tooLarge(path);
      }
      AtomicFile.replace(path, content);
    } catch (IOException e) {
      throw Failure.data("cannot write the rule file " + path + ": " + reason(e) + ".");
    }
  }

  /** Parses a rule, and says in any error where in a file it stands. */
  static Constraint parseAt(String text, Path path, int line) {
    try {
      return RuleParser.parse(text);
    } catch (Failure failure) {
      throw new Failure(failure.kind(), place(path, line) + failure.getMessage());
    }
  }

  static String place(Path path, int line) {
    return path + ", line " + line + ": ";
  }

  private static byte[] bytes(Path path) throws IOException {
    if (Files.size(path) > MAX_BYTES) {
      throw tooLarge(path);
    }
    // A pipe tells no size beforehand.
    try (InputStream in = Files.newInputStream(path)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw tooLarge(path);
      }
      return bytes;
    }
  }

  /** UTF-16 is what a redirection in Windows PowerShell writes. */
  private static String decode(byte[] bytes) throws CharacterCodingException {
    ByteBuffer buffer = ByteBuffer.wrap(bytes);
    char mark = bytes.length < 2 ? 0 : buffer.getChar(0);
    boolean utf16 = mark == 0xFEFF || mark == 0xFFFE;
    String content =
        (utf16 ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8)
            .newDecoder()
            .decode(buffer)
            .toString();
    return content.startsWith("\uFEFF") ? content.substring(1) : content;
  }

  private static RuleFile readLines(String content, Path path) {
    List<Entry> entries = new ArrayList<>();
    Iterator<String> lines = content.lines().iterator();
    for (int number = 1; lines.hasNext(); number++) {
      String line = lines.next().strip();
      if (!line.isEmpty() && !line.startsWith("#")) {
        entries.add(new Entry(parseAt(line, path, number)));
      }
    }
    return new RuleFile(entries, NullMode.SKIP, 0, 0);
  }

  private static Failure tooLarge(Path path) {
    return Failure.limit(
        path + ": a rule file may take at most 64 MiB. Keep a cover of the rules, or split them.");
  }

  private static String reason(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file or folder";
    }
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    return e instanceof FileSystemException failure && failure.getReason() != null
        ? failure.getReason()
        : e.getMessage();
  }
}
