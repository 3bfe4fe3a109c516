package org.rapidash.spark;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.SimpleFutureAction;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.rapidash.support.Execution;
import scala.jdk.javaapi.CollectionConverters;
import scala.runtime.AbstractFunction1;
import scala.runtime.BoxedUnit;

/** Runs Spark jobs for one call, and hands over each task's results as they arrive. */
record Cluster(SparkContext context, Execution execution) {
  private static final long CHECK_MILLIS = 20;

  <R> void forEach(JavaRDD<R> results, Consumer<R> reader) {
    forEach(results, reader, () -> false);
  }

  /** Cancels the remaining tasks once the reader has {@code enough}. */
  <R> void forEach(JavaRDD<R> results, Consumer<R> reader, BooleanSupplier enough) {
    execution.check();
    List<Object> partitions = new ArrayList<>();
    IntStream.range(0, results.getNumPartitions()).forEach(partitions::add);
    if (partitions.isEmpty()) {
      return;
    }
    BlockingQueue<byte[]> arrived = new LinkedBlockingQueue<>();
    SimpleFutureAction<BoxedUnit> job =
        context.submitJob(
            results.rdd(),
            new Serializer<R>(),
            CollectionConverters.asScala(partitions).toSeq(),
            (partition, bytes) -> {
              arrived.add(bytes);
              return BoxedUnit.UNIT;
            },
            () -> BoxedUnit.UNIT);
    try {
      for (int left = partitions.size(); left > 0 && !enough.getAsBoolean(); ) {
        byte[] bytes = arrived.poll(CHECK_MILLIS, TimeUnit.MILLISECONDS);
        execution.check();
        if (bytes != null) {
          Cluster.<R>deserialize(bytes).forEach(reader);
          left--;
        } else if (job.isCompleted() && job.value().get().isFailure()) {
          throw new CompletionException(job.value().get().failed().get());
        }
      }
    } catch (InterruptedException interrupt) {
      Thread.currentThread().interrupt();
      throw new CancellationException();
    } finally {
      if (!job.isCompleted() && !context.isStopped()) {
        job.cancel();
      }
    }
  }

  long sum(JavaRDD<Long> numbers) {
    long[] sum = {0};
    forEach(numbers, number -> sum[0] += number);
    return sum[0];
  }

  @SuppressWarnings("unchecked")
  private static <R> List<R> deserialize(byte[] bytes) {
    try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes))) {
      return (List<R>) in.readObject();
    } catch (IOException | ClassNotFoundException cause) {
      throw new IllegalStateException(cause);
    }
  }

  /** Results travel as bytes, since the session's own serializer may be one that lacks records. */
  private static final class Serializer<R>
      extends AbstractFunction1<scala.collection.Iterator<R>, byte[]> implements Serializable {
    private static final long serialVersionUID = 1L;

    @Override
    public byte[] apply(scala.collection.Iterator<R> results) {
      List<R> all = new ArrayList<>();
      CollectionConverters.asJava(results).forEachRemaining(all::add);
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
        out.writeObject(all);
      } catch (IOException cause) {
        throw new UncheckedIOException(cause);
      }
      return bytes.toByteArray();
    }
  }
}
