package org.rapidash.table;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;

/**
 * Encodes a column whose values repeat. Each thread numbers its rows with a dictionary of its own;
 * the dictionaries are merged in the order of the rows, and a second pass translates the ids. It
 * needs four bytes a row beside the codes.
 */
final class DictionaryEncoder<D extends Dictionary<D>> {
  private final class Worker {
    final D dictionary = newDictionary.get();
    int[] codeOfId;
  }

  private final Column column;
  private final Supplier<D> newDictionary;
  private final int limit;
  private final Execution execution;
  private final int[] ids;
  private final int taskRows;
  private final List<Worker> workerOfTask;
  private final int[] firstNewId;
  private final int[] endOfNewIds;
  private volatile boolean tooMany;

  private DictionaryEncoder(
      Column column, Supplier<D> newDictionary, int limit, Execution execution) {
    this.column = column;
    this.newDictionary = newDictionary;
    this.limit = limit;
    this.execution = execution;
    ids = new int[column.rows()];
    taskRows = execution.taskRows();
    int tasks = Execution.tasks(ids.length, taskRows);
    workerOfTask = new ArrayList<>(Collections.nCopies(tasks, null));
    firstNewId = new int[tasks];
    endOfNewIds = new int[tasks];
  }

  /** The codes, or null once a thread has met more than {@code limit} values. */
  static Codes encode(Column column, boolean ordered, int limit, Execution execution) {
    return column instanceof KeyColumn
        ? new DictionaryEncoder<>(column, LongDictionary::new, limit, execution).run(ordered)
        : new DictionaryEncoder<>(column, BytesDictionary::new, limit, execution).run(ordered);
  }

  private Codes run(boolean ordered) {
    List<Worker> workers = execution.forRanges(ids.length, Worker::new, this::number);
    D merged = tooMany ? null : merge(workers);
    if (merged == null) {
      return null;
    }
    if (ordered) {
      int[] ranks = merged.ranks(column.type(), execution);
      for (Worker worker : workers) {
        for (int id = 0; id < worker.codeOfId.length; id++) {
          worker.codeOfId[id] = ranks[worker.codeOfId[id]];
        }
      }
    }
    // The encoder's blocks never cross a task's end.
    KeyReader translated =
        (from, count, out) -> {
          int[] codeOfId = workerOfTask.get(from / taskRows).codeOfId;
          for (int i = 0; i < count; i++) {
            out[i] = codeOfId[ids[from + i]];
          }
        };
    Codes codes = Codes.dense(ids.length, merged.size());
    return Encoder.fill(codes, translated, 0, column.missing(execution), execution);
  }

  private void number(Worker worker, int from, int to) {
    int task = from / taskRows;
    D dictionary = worker.dictionary;
    workerOfTask.set(task, worker);
    firstNewId[task] = dictionary.size();
    int step = KeyReader.blockRows(execution);
    for (int start = from; start < to && !tooMany; start += step) {
      dictionary.number(column, start, Math.min(step, to - start), ids);
      if (dictionary.size() > limit || dictionary.isFull()) {
        tooMany = true;
      }
    }
    endOfNewIds[task] = dictionary.size();
  }

  private D merge(List<Worker> workers) {
    if (workers.size() == 1) {
      Worker only = workers.get(0);
      only.codeOfId = IntList.range(only.dictionary.size());
      return only.dictionary;
    }
    for (Worker worker : workers) {
      worker.codeOfId = new int[worker.dictionary.size()];
    }
    D merged = newDictionary.get();
    for (int task = 0; task < firstNewId.length; task++) {
      execution.check();
      Worker worker = workerOfTask.get(task);
      for (int id = firstNewId[task]; id < endOfNewIds[task]; id++) {
        if (merged.isFull()) {
          return null;
        }
        worker.codeOfId[id] = merged.adopt(worker.dictionary, id);
      }
    }
    return merged;
  }
}
