package io.cubeforest.bench.large;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.cubeforest.bench.contenders.Forest;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.bench.workload.Tpch;
import io.cubeforest.cube.Cube;
import io.cubeforest.store.Batch;
import io.cubeforest.store.StoreWriter;
import io.trino.tpch.Distributions;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Sales in a file, as five integers each. Generating them beforehand keeps that work off the clock, without the
 * pauses in which merges would run for free.
 */
final class Spool {
    private static final int SALE_BYTES = 5 * Integer.BYTES;
    private static final List<String> NATIONS =
            Distributions.getDefaultDistributions().getNations().getValues();

    /** Takes one sale. */
    interface Sink {
        void accept(int day, int supplier, int nation, int customer, int cents);
    }

    private final Path file;

    Spool(Path file) {
        this.file = file;
    }

    void writeTpch(double scale) throws IOException {
        write(sink -> Tpch.generate(
                scale,
                sale -> sink.accept(
                        sale.shipDay(),
                        sale.supplier().key(),
                        sale.nation().key(),
                        sale.customer().key(),
                        Math.toIntExact(sale.priceCents()))));
    }

    /** Writes one sale for each of so many customers, who come in no order. */
    void writeDistinctCustomers(int customers) throws IOException {
        Random random = new Random(1);
        int firstDay = (int) LocalDate.of(1992, 1, 1).toEpochDay();
        write(sink -> {
            for (long i = 0; i < customers; i++) {
                int customer = 1 + (int) (i * 1_000_000_007 % customers); // A prime, so each comes once.
                sink.accept(
                        firstDay + random.nextInt(2_500),
                        1 + random.nextInt(10_000),
                        customer % NATIONS.size(),
                        customer,
                        random.nextInt(10_000_000));
            }
        });
    }

    private void write(Consumer<Sink> source) throws IOException {
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file), 1 << 20)) {
            byte[] sale = new byte[SALE_BYTES];
            source.accept((day, supplier, nation, customer, cents) -> {
                ByteBuffer.wrap(sale)
                        .putInt(day)
                        .putInt(supplier)
                        .putInt(nation)
                        .putInt(customer)
                        .putInt(cents);
                try {
                    out.write(sale);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
        }
    }

    long size() throws IOException {
        return Files.size(file) / SALE_BYTES;
    }

    /** Reads the first so many sales. */
    void read(long count, Sink sink) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] chunk = new byte[SALE_BYTES << 12];
            for (long left = count * SALE_BYTES; left > 0; left -= chunk.length) {
                ByteBuffer sales =
                        ByteBuffer.wrap(chunk, 0, in.readNBytes(chunk, 0, (int) Math.min(left, chunk.length)));
                while (sales.hasRemaining()) {
                    sink.accept(sales.getInt(), sales.getInt(), sales.getInt(), sales.getInt(), sales.getInt());
                }
            }
        }
    }

    /** Returns about so many sales, from all over the file. */
    List<Sale> sample(int count) throws IOException {
        Random random = new Random(1);
        double share = count / (double) size();
        List<Sale> sample = new ArrayList<>();
        read(size(), (day, supplier, nation, customer, cents) -> {
            if (random.nextDouble() < share) {
                sample.add(new Sale(
                        day,
                        new Sale.Member(supplier, String.format(Locale.ROOT, "Supplier#%09d", supplier)),
                        new Sale.Member(nation, NATIONS.get(nation)),
                        new Sale.Member(customer, String.format(Locale.ROOT, "Customer#%09d", customer)),
                        new Sale.Part(0, 0, 0),
                        cents));
            }
        });
        return sample;
    }

    /** Streams the first so many sales into a new store, with members as text, and returns the events a second. */
    double ingest(long count, Path store, Cube cube) throws IOException {
        Batch batch = new Batch(cube, Forest.BATCH_SIZE);
        byte[] supplierName = "Supplier#000000000".getBytes(US_ASCII);
        byte[] customerName = "Customer#000000000".getBytes(US_ASCII);
        try (StoreWriter writer = StoreWriter.open(store, cube)) {
            long start = System.nanoTime();
            read(count, (day, supplier, nation, customer, cents) -> {
                if (batch.isFull()) {
                    commit(batch, writer);
                }
                batch.setWallClock(cube.dimensions().get(0), TimeUnit.DAYS.toSeconds(day))
                        .setText(cube.levels().get(3), numbered(supplierName, supplier), 0, supplierName.length)
                        .setText(cube.levels().get(4), NATIONS.get(nation))
                        .setText(cube.levels().get(5), numbered(customerName, customer), 0, customerName.length)
                        .setUnscaled(cube.measures().get(0), cents)
                        .add();
            });
            commit(batch, writer);
            writer.awaitMerges();
            return (double) count / Timing.secondsSince(start);
        }
    }

    private static void commit(Batch batch, StoreWriter writer) {
        writer.append(batch);
        writer.commit(writer.progress().plusAccepted(batch.size()));
        batch.clear();
    }

    private static byte[] numbered(byte[] name, int number) {
        for (int i = name.length - 1, rest = number; name[i] != '#'; i--, rest /= 10) {
            name[i] = (byte) ('0' + rest % 10);
        }
        return name;
    }
}
