package org.rapidash.gateway;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.rapidash.Audit;
import org.rapidash.Internals;
import org.rapidash.arrow.ArrowWriter;
import org.rapidash.audit.Value;
import org.rapidash.audit.WrongCell;
import org.rapidash.protocol.Progress;
import org.rapidash.protocol.Replies;

/**
 * An audit as five columns of numbers: row, column, confidence in millionths, rule and suggestion.
 * A suggestion is a row that has the value, or -1 for none, or -2 - k for the k-th literal.
 */
final class AuditReply {
  private static final long NO_SUGGESTION = -1;

  private final Map<String, Integer> columns = new LinkedHashMap<>();
  private final Map<String, Integer> literals = new LinkedHashMap<>();

  private AuditReply() {}

  static Map<String, Object> write(Audit audit, Progress progress, Path out) {
    AuditReply reply = new AuditReply();
    List<WrongCell> cells = audit.cells().stream().map(Internals::wrongCell).toList();
    ArrowWriter.write(
        out,
        cells.size(),
        List.of(
            i -> cells.get(i).row(),
            i -> number(reply.columns, cells.get(i).column()),
            i -> Math.round(1e6 * cells.get(i).confidence()),
            i -> cells.get(i).rule(),
            i -> cells.get(i).suggestion().map(reply::suggestion).orElse(NO_SUGGESTION)));
    return Map.of(
        "rule_set", Replies.ruleSet(audit.rules()),
        "complete", progress.isComplete(),
        "columns", List.copyOf(reply.columns.keySet()),
        "literals", List.copyOf(reply.literals.keySet()));
  }

  private long suggestion(Value value) {
    return value.row() == Value.NEW
        ? NO_SUGGESTION - 1 - number(literals, value.literal())
        : value.row();
  }

  private static int number(Map<String, Integer> numbers, String text) {
    return numbers.computeIfAbsent(text, key -> numbers.size());
  }
}
