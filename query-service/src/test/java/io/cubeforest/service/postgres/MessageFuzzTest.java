package io.cubeforest.service.postgres;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Damaged conversations get answers or refusals. More are tried with {@code -Dmutants=N}, and others with {@code -Dseed=N}. */
class MessageFuzzTest {
    private static final byte[] TELLING = HexFormat.of().parseHex("0001027f80feff24272230392d50534542");

    private final Random random = new Random(Long.getLong("seed", 1));

    @Test
    void noDamageIsAnInternalErrorOrHarmsTheServer(@TempDir Path directory) throws Exception {
        List<Conversation> seeds = Conversation.all();
        Set<String> refusals = new TreeSet<>();
        try (Shop shop = new Shop(directory, Duration.ofSeconds(5))) {
            for (int i = 0; i < Integer.getInteger("mutants", 700); i++) {
                byte[] input = damaged(seeds.get(i % seeds.size()));
                List<String> replies = replies(shop, input);
                assertThat(replies)
                        .as(() -> HexFormat.of().formatHex(input))
                        .noneMatch(reply -> reply.contains(" XX000"));
                replies.stream()
                        .filter(reply -> reply.matches("(ERROR|FATAL) \\w{5}"))
                        .forEach(refusals::add);
            }
            try (RawClient client = RawClient.open(shop.port())) {
                assertThat(client.ask("Query SELECT (SELECT count(*) FROM sales), count(*) FROM pg_stat_activity"))
                        .contains("(6, 1)");
            }
        }
        assertThat(refusals).contains("FATAL 08P01", "FATAL 54000", "ERROR 08P01", "ERROR 22021", "ERROR 22P03");
    }

    private static List<String> replies(Shop shop, byte[] input) throws IOException {
        try (RawClient client = new RawClient(shop.port())) {
            client.send(input);
            return client.finish();
        } catch (SocketException refusedEarly) {
            return List.of();
        }
    }

    private byte[] damaged(Conversation seed) {
        List<byte[]> messages = new ArrayList<>();
        messages.add(
                RawClient.startup(3 << 16, "user", Shop.USER, "options", "-c TimeZone=UTC --statement-timeout=5s"));
        seed.messages().forEach(line -> messages.add(RawClient.message(line)));
        for (int changes = random.nextInt(1, 4); changes > 0; changes--) {
            int at = random.nextInt(messages.size());
            switch (random.nextInt(6)) {
                case 0 -> messages.add(random.nextInt(1, messages.size() + 1), messages.get(at));
                case 1 -> messages.set(at, mutate(messages.get(at)));
                default -> messages.set(at, withTrueLength(mutate(messages.get(at)), at == 0 ? 0 : 1));
            }
        }
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        messages.forEach(all::writeBytes);
        return all.toByteArray();
    }

    /** Damage to a body gets past the framing only if the length tells of it. */
    private static byte[] withTrueLength(byte[] message, int offset) {
        return message.length < offset + Integer.BYTES
                ? message
                : ByteBuffer.wrap(message)
                        .putInt(offset, message.length - offset)
                        .array();
    }

    private byte[] mutate(byte[] message) {
        int at = random.nextInt(message.length + 1);
        int span = Math.min(message.length - at, random.nextInt(1, 9));
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(message, 0, at);
        int rest = at + Math.min(1, span);
        switch (random.nextInt(6)) {
            case 0 -> out.write(random.nextInt());
            case 1 -> rest = at + span;
            case 2 -> {
                out.write(message, at, span);
                rest = at;
            }
            default -> out.write(TELLING[random.nextInt(TELLING.length)]);
        }
        out.write(message, rest, message.length - rest);
        return out.toByteArray();
    }
}
