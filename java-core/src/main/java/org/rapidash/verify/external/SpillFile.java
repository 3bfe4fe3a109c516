package org.rapidash.verify.external;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import org.rapidash.support.Failure;

/**
 * A temporary file that only its owner may read. It loses its name as it is opened, or on Windows
 * goes with its handle, so that even a killed process leaves nothing. Threads may share it.
 */
final class SpillFile implements AutoCloseable {
  /** Java copies what is written to a native buffer of that size, and keeps that for the thread. */
  private static final int STEP_BYTES = 1 << 18;

  private final Path folder;
  private final FileChannel channel;
  private final AtomicLong size = new AtomicLong();

  SpillFile(Path folder) {
    this.folder = folder;
    try {
      Path path = Files.createTempFile(folder, "rapidash-", ".spill");
      try {
        channel = FileChannel.open(path, READ, WRITE, DELETE_ON_CLOSE);
      } catch (IOException failed) {
        Files.deleteIfExists(path);
        throw failed;
      }
    } catch (IOException failed) {
      throw explain(failed);
    }
  }

  /** Writes the buffer's remaining bytes as one piece, and returns where that starts. */
  long append(ByteBuffer bytes) {
    long start = size.getAndAdd(bytes.remaining());
    try {
      for (int done = 0; done < bytes.remaining(); ) {
        int length = Math.min(STEP_BYTES, bytes.remaining() - done);
        done += channel.write(bytes.slice(bytes.position() + done, length), start + done);
      }
    } catch (IOException failed) {
      throw explain(failed);
    }
    return start;
  }

  /** Reads into a spare buffer, or a new one if that is too small, and returns it ready to get. */
  ByteBuffer read(long start, int length, ByteBuffer spare) {
    ByteBuffer bytes = withRoom(spare, length).limit(length);
    try {
      for (int done = 0, read; done < length; done += read) {
        read = channel.read(bytes.slice(done, Math.min(STEP_BYTES, length - done)), start + done);
        if (read < 0) {
          throw new IOException("a file there was cut short");
        }
      }
    } catch (IOException failed) {
      throw explain(failed);
    }
    return bytes;
  }

  /** An empty buffer for so many bytes: the spare one, if it will do. */
  static ByteBuffer withRoom(ByteBuffer spare, long length) {
    if (length <= spare.capacity()) {
      return spare.clear();
    }
    return ByteBuffer.allocate(Math.toIntExact(length + length / 8)).order(ByteOrder.nativeOrder());
  }

  /** Bytes that have been appended, so that no write to them can meet a full disk. */
  ByteBuffer map(long start, int length) {
    try {
      return channel
          .map(FileChannel.MapMode.READ_WRITE, start, length)
          .order(ByteOrder.nativeOrder());
    } catch (IOException failed) {
      throw explain(failed);
    }
  }

  private RuntimeException explain(IOException failed) {
    // An interrupt closes the channel, for every thread.
    return failed instanceof ClosedChannelException
        ? new CancellationException()
        : cannotSpill(folder, failed);
  }

  static Failure cannotSpill(Path folder, IOException failed) {
    String reason = failed.getMessage();
    if (failed instanceof NoSuchFileException || failed instanceof AccessDeniedException) {
      reason = failed instanceof NoSuchFileException ? "there is no such folder" : "no permission";
    }
    return new Failure(
        Failure.Kind.ENGINE,
        "The table does not fit in memory, and cannot be spilled to '"
            + folder
            + "': "
            + reason
            + ". Free some space there, name another folder (rapidash.configure(scratch_dir=...) in"
            + " Python, java.io.tmpdir in Java), or give the engine more memory.");
  }

  /** No mapping may be used afterwards. */
  @Override
  public void close() {
    try (channel) {
      // A mapping would hold the space until it is collected.
      channel.truncate(0);
    } catch (IOException alreadyClosedOrMapped) {
      // The space comes back with the last handle.
    }
  }
}
