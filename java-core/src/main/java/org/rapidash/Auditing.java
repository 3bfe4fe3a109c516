package org.rapidash;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.rapidash.audit.Auditor;
import org.rapidash.audit.Value;
import org.rapidash.audit.WrongCell;
import org.rapidash.discover.Search;
import org.rapidash.discover.sample.PlainValues;
import org.rapidash.support.Execution;
import org.rapidash.table.Relation;

/** Runs the {@link Auditor} for a caller, within the time limit. */
final class Auditing {
  /** The share of the work that learning the rules is taken for. */
  private static final double LEARNING = 0.7;

  private final Relation data;
  private final List<String> columns;
  private final AuditOptions options;
  private final Execution limited;
  private boolean isComplete = true;

  Auditing(Relation data, List<String> allColumns, AuditOptions options) {
    this.data = data;
    this.options = options;
    columns = options.columns == null ? allColumns : options.columns;
    limited = DiscoveryOptions.limited(Execution.interruptible(options.threads), options.timeLimit);
  }

  Audit run() {
    RuleSet rules = options.rules;
    Auditor auditor;
    if (rules == null) {
      Auditor.Study study = new Auditor.Study(data, columns, limited);
      inTime(() -> study.run(share -> options.progress.accept(LEARNING * share)));
      rules = Learning.ruleSet(study.rules(), Nulls.SKIP);
      auditor = study.auditor();
    } else {
      Search.requireColumns(data, columns);
      auditor =
          Auditor.given(
              rules.rules().stream().map(Rule::constraint).toList(), rules.nulls().internal());
    }
    Auditor.Subject subject = Auditor.Subject.of(data);
    List<Audit.Cell> cells = new ArrayList<>();
    for (WrongCell cell :
        auditor.audit(
            subject, columns, limited, this::inTime, Execution.interruptible(options.threads))) {
      cells.add(cell(cell, subject, rules));
    }
    if (isComplete) {
      options.progress.accept(1);
    }
    return new Audit(cells, rules);
  }

  private void inTime(Runnable work) {
    isComplete &= Learning.endsInTime(work);
  }

  /** With rows counted from the first new one. A value from an old row is known by its spelling. */
  private Audit.Cell cell(WrongCell found, Auditor.Subject subject, RuleSet rules) {
    int old = subject.oldRows();
    Optional<Value> value =
        found
            .suggestion()
            .map(own -> new Value(own.code(), Math.max(Value.NEW, own.row() - old), own.plain()))
            .filter(own -> own.row() != Value.NEW || own.plain() != null);
    String text =
        value
            .flatMap(
                own -> PlainValues.text(own.plain(), data.column(found.column()).type().family()))
            .orElse(null);
    return new Audit.Cell(
        new WrongCell(found.row() - old, found.column(), value, found.confidence(), found.rule()),
        rules.rules().get(found.rule()),
        text);
  }
}
