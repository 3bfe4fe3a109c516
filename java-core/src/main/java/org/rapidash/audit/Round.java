package org.rapidash.audit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.rapidash.audit.Testimony.Change;
import org.rapidash.audit.Testimony.Suggestion;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;

/** One look at every row that a rule complains about, a batch of rows at a time. */
final class Round {
  private static final int BATCH_ROWS = 1 << 11;

  /** With so few values, each is worth a try. */
  private static final int FEW_VALUES = 3;

  /** What is found in one row. */
  record Finding(int row, double wrong, List<WrongCell> cells) {}

  /** A cell is listed if it has this part of the confidence of its row's likeliest. */
  private static final double LEAST_PART = 0.15;

  private final Draft draft;
  private final List<Testimony> rules;
  private final BiPredicate<Integer, String> mayBlame;

  Round(Draft draft, List<Testimony> rules, BiPredicate<Integer, String> mayBlame) {
    this.draft = draft;
    this.rules = rules;
    this.mayBlame = mayBlame;
  }

  /** The new rows that some rule complains about. */
  Bitmap complaints() {
    Bitmap rows = new Bitmap(draft.rows());
    for (Testimony rule : rules) {
      long[] words = rule.complaints().words();
      Arrays.setAll(rows.words(), word -> rows.words()[word] | words[word]);
    }
    IntStream.range(0, draft.oldRows).forEach(rows::clear);
    return rows;
  }

  List<Finding> examine(int[] rows) {
    int step = draft.execution.threshold(BATCH_ROWS);
    return draft.execution.flatMap(
        IntStream.range(0, Execution.tasks(rows.length, step)).boxed().toList(),
        batch ->
            examineBatch(
                Arrays.copyOfRange(
                    rows, batch * step, Execution.end(batch * step, step, rows.length))));
  }

  private List<Finding> examineBatch(int[] rows) {
    Map<Integer, Map<String, List<Remedy>>> remedies = new HashMap<>();
    Map<String, IntList> rowsByColumn = new LinkedHashMap<>();
    for (int row : rows) {
      Map<String, List<Remedy>> own = new LinkedHashMap<>();
      for (String column : blamed(row)) {
        own.put(column, new ArrayList<>());
        rowsByColumn.computeIfAbsent(column, key -> new IntList()).add(row);
      }
      remedies.put(row, own);
    }
    rowsByColumn.forEach((column, own) -> tryRemedies(column, own.toArray(), remedies));
    List<Finding> findings = new ArrayList<>();
    for (int row : rows) {
      Diagnosis diagnosis = new Diagnosis(draft, row, rules, remedies.get(row));
      findings.add(new Finding(row, diagnosis.wrong(), diagnosis.cells(LEAST_PART)));
    }
    return findings;
  }

  private Set<String> blamed(int row) {
    Set<String> columns = new LinkedHashSet<>();
    for (Testimony rule : rules) {
      if (rule.complaints().get(row)) {
        rule.columns().stream().filter(column -> mayBlame.test(row, column)).forEach(columns::add);
      }
    }
    return columns;
  }

  private void tryRemedies(String column, int[] rows, Map<Integer, Map<String, List<Remedy>>> all) {
    draft.execution.check();
    List<Testimony> reading =
        rules.stream().filter(rule -> rule.columns().contains(column)).toList();
    List<Suggestion> suggestions = new ArrayList<>(plainSuggestions(column, rows));
    reading.forEach(rule -> suggestions.addAll(rule.suggestions(column, rows)));
    List<Change> changes = new ArrayList<>();
    List<Remedy> tried = new ArrayList<>();
    for (Suggestion suggestion : suggestions) {
      Change change = suggestion.change();
      List<Remedy> own = all.get(change.row()).get(column);
      Remedy remedy =
          own.stream().filter(known -> known.value.equals(change.value())).findFirst().orElse(null);
      if (remedy == null) {
        remedy = new Remedy(change.value());
        own.add(remedy);
        changes.add(change);
        tried.add(remedy);
      }
      remedy.certainty = Math.max(remedy.certainty, suggestion.certainty());
      remedy.isSolved |= suggestion.isSolved();
    }
    for (Testimony rule : changes.isEmpty() ? List.<Testimony>of() : reading) {
      List<Testimony.Opinion> opinions = rule.opinions(changes);
      for (int i = 0; i < tried.size(); i++) {
        tried.get(i).hear(rule, opinions.get(i));
      }
    }
  }

  /** What the column itself suggests: its other value, or the one that a cell misspells. */
  private List<Suggestion> plainSuggestions(String column, int[] rows) {
    Domain domain = draft.domain(column);
    int size = domain.feature.size();
    List<Suggestion> suggestions = new ArrayList<>();
    for (int row : rows) {
      int own = draft.codes(column)[row];
      double certainty =
          size == 2 && own != domain.missing() && domain.feature.count(own) > 1 ? 0.9 : 0;
      for (int code = 0; code < size && size <= FEW_VALUES; code++) {
        if (code != own) {
          suggestions.add(
              new Suggestion(new Change(row, column, domain.existing(code)), certainty, false));
        }
      }
      domain
          .original(own)
          .ifPresent(
              value -> suggestions.add(new Suggestion(new Change(row, column, value), 0.8, false)));
    }
    return suggestions;
  }
}
