package org.rapidash.arrow;

import com.google.flatbuffers.FlatBufferBuilder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.function.IntToLongFunction;
import org.apache.arrow.flatbuf.Buffer;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.FieldNode;
import org.apache.arrow.flatbuf.Int;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.MetadataVersion;
import org.apache.arrow.flatbuf.RecordBatch;
import org.apache.arrow.flatbuf.Schema;
import org.apache.arrow.flatbuf.Type;
import org.rapidash.support.Failure;

/** Writes results as an Arrow IPC stream: one batch of int64 columns, named by their numbers. */
public final class ArrowWriter {
  private static final int BUFFER_BYTES = 1 << 18;

  private ArrowWriter() {}

  /** Fills a file that its reader has created, and so decides who may read. */
  public static void write(Path path, int rows, List<IntToLongFunction> columns) {
    try (FileChannel out = FileChannel.open(path, StandardOpenOption.WRITE)) {
      drain(out, schema(columns.size()));
      drain(out, batch(rows, columns.size()));
      ByteBuffer buffer = littleEndian((int) Math.min(BUFFER_BYTES, (long) Long.BYTES * rows));
      for (IntToLongFunction column : columns) {
        for (int row = 0; row < rows; ) {
          for (buffer.clear(); row < rows && buffer.hasRemaining(); row++) {
            buffer.putLong(column.applyAsLong(row));
          }
          drain(out, buffer.flip());
        }
      }
      drain(out, littleEndian(8).putInt(-1).clear()); // The end marker.
    } catch (IOException cause) {
      throw new Failure(
          Failure.Kind.ENGINE,
          "Cannot write a result to '"
              + path
              + "': "
              + cause.getMessage()
              + ". Free some space there, or choose another scratch_dir.");
    }
  }

  private static ByteBuffer schema(int columns) {
    FlatBufferBuilder builder = new FlatBufferBuilder();
    int[] fields = new int[columns];
    for (int i = 0; i < columns; i++) {
      int name = builder.createString(Integer.toString(i));
      int type = Int.createInt(builder, Long.SIZE, true);
      int children = Field.createChildrenVector(builder, new int[0]);
      fields[i] = Field.createField(builder, name, false, Type.Int, type, 0, children, 0);
    }
    int vector = Schema.createFieldsVector(builder, fields);
    Schema.startSchema(builder);
    Schema.addFields(builder, vector);
    return message(builder, MessageHeader.Schema, Schema.endSchema(builder), 0);
  }

  private static ByteBuffer batch(int rows, int columns) {
    FlatBufferBuilder builder = new FlatBufferBuilder();
    long length = (long) Long.BYTES * rows;
    RecordBatch.startNodesVector(builder, columns);
    for (int i = 0; i < columns; i++) {
      FieldNode.createFieldNode(builder, rows, 0);
    }
    int nodes = builder.endVector();
    // FlatBuffers builds a vector from its end.
    RecordBatch.startBuffersVector(builder, 2 * columns);
    for (int i = columns - 1; i >= 0; i--) {
      Buffer.createBuffer(builder, i * length, length);
      Buffer.createBuffer(builder, i * length, 0);
    }
    int buffers = builder.endVector();
    int batch = RecordBatch.createRecordBatch(builder, rows, nodes, buffers, 0, 0);
    return message(builder, MessageHeader.RecordBatch, batch, columns * length);
  }

  private static ByteBuffer message(FlatBufferBuilder builder, byte type, int header, long body) {
    builder.finish(Message.createMessage(builder, MetadataVersion.V5, type, header, body, 0));
    byte[] metadata = builder.sizedByteArray();
    int padded = (metadata.length + 7) & ~7;
    return littleEndian(8 + padded).putInt(-1).putInt(padded).put(metadata).clear();
  }

  private static ByteBuffer littleEndian(int size) {
    return ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static void drain(FileChannel out, ByteBuffer bytes) throws IOException {
    while (bytes.hasRemaining()) {
      out.write(bytes);
    }
  }
}
