package org.rapidash.verify.solve;

import org.rapidash.sort.Entries;
import org.rapidash.sort.Sorter;
import org.rapidash.support.Execution;

/** One thread's view of a batch, with its buffers for sorting. */
final class Workspace {
  final Batch batch;
  final Execution execution;

  /** A sum that the kernel keeps across groups. */
  long total;

  private final Sorter sorter;
  private final Entries sSorted = new Entries(Entries.Layout.VALUES);
  private final Entries tSorted = new Entries(Entries.Layout.VALUES);

  Workspace(Batch batch, Execution execution) {
    this.batch = batch;
    this.execution = execution;
    this.sorter = new Sorter(execution);
  }

  /** The block's s positions with their keys, by key. The next call reuses the buffer. */
  Entries sortS(Block block, int link) {
    return sort(batch.sKeys[link], batch.s, block.sFrom, block.sSize(), sSorted);
  }

  /** The same for t, without the slack. It must follow {@link #sortS} for the same link. */
  Entries sortT(Block block, int link) {
    if (block.mirrored && batch.sKeys[link] == batch.tKeys[link]) {
      return sSorted;
    }
    return sort(batch.tKeys[link], batch.t, block.tFrom, block.tSize(), tSorted);
  }

  /** Sorts the result of {@link #sortS} again, by other keys; ties keep their order. */
  Entries resort(long[] keys) {
    return sort(keys, sSorted.values, 0, sSorted.size, sSorted);
  }

  private Entries sort(long[] keys, int[] positions, int from, int size, Entries into) {
    into.resize(size);
    execution.forRanges(
        size,
        (start, end) -> {
          for (int i = start; i < end; i++) {
            into.values[i] = positions[from + i];
            into.keys[i] = keys[positions[from + i]];
          }
        });
    sorter.sort(into);
    return into;
  }
}
