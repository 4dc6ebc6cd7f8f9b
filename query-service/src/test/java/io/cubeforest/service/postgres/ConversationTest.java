package io.cubeforest.service.postgres;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.service.PostgresServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The protocol, message by message. */
class ConversationTest {
    private static Shop shop;

    @BeforeAll
    static void open(@TempDir Path directory) {
        shop = new Shop(directory);
    }

    @AfterAll
    static void close() {
        shop.close();
    }

    @ParameterizedTest
    @MethodSource("io.cubeforest.service.postgres.Conversation#all")
    void repliesAsPostgresDoes(Conversation conversation) throws IOException {
        assertThat(conversation.holdWith(shop.port())).containsExactlyElementsOf(conversation.lines());
    }

    @Test
    @PostgresServer.Required
    void theExpectedRepliesAreThoseOfARealPostgres() throws Exception {
        try (PostgresServer peer = Shop.startPeer()) {
            for (Conversation conversation : Conversation.all()) {
                assertThat(conversation.holdWith(peer.port())).containsExactlyElementsOf(conversation.lines());
            }
        }
    }

    @Test
    void flushSendsWhatIsWaitingWithoutASync() throws IOException {
        try (RawClient client = RawClient.open(shop.port())) {
            client.send(RawClient.message("Parse - | SELECT 1"));
            client.send(RawClient.message("Flush"));
            assertThat(client.next()).isEqualTo("Parsed");
            client.send(RawClient.message("Bind - | missing"));
            client.send(RawClient.message("Flush"));
            assertThat(client.next()).isEqualTo("ERROR 26000");
        }
    }

    @Test
    void declinesEncryptionAndNewerProtocolsAndThenGoesOn() throws IOException {
        try (RawClient client = new RawClient(shop.port())) {
            for (String request : List.of("0000000804d21630", "0000000804d2162f")) {
                client.send(HexFormat.of().parseHex(request));
                assertThat(client.readByte()).isEqualTo('N');
            }
            client.send(
                    RawClient.startup(3 << 16 | 2, "user", "x", "_pq_.a", "b", "options", "-c timezone=Asia/Tokyo"));
            assertThat(client.untilReady())
                    .startsWith("v x00030000000000015f70715f2e6100; R x00000000")
                    .contains("integer_datetimes=on", "server_version=15.0", "TimeZone=Asia/Tokyo")
                    .endsWith("Ready I");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "2, user, x, 0A000",
        "3, user, '', 28000",
        "3, client_encoding, LATIN1, 22023",
        "3, TimeZone, Mars/Olympus, 22023",
        "3, replication, database, 42704",
        "3, options, -x, 42601"
    })
    void refusesAStartThatItCannotHonour(int version, String name, String value, String state) throws IOException {
        try (RawClient client = new RawClient(shop.port())) {
            client.send(RawClient.startup(version << 16, "user", "x", name, value));
            assertThat(client.untilReady()).isEqualTo("FATAL " + state + "; End");
        }
    }

    @Test
    void aSettingThatWouldChangeAnswersIsRefusedAndNeverIgnored() throws IOException {
        try (RawClient client = RawClient.open(shop.port())) {
            for (String setting : List.of(
                    "DateStyle = 'German'",
                    "IntervalStyle = 'iso_8601'",
                    "extra_float_digits = -3",
                    "standard_conforming_strings = off",
                    "NAMES 'WIN1252'",
                    "ROLE admin")) {
                assertThat(client.ask("Query SET " + setting)).as(setting).isEqualTo("ERROR 22023; Ready I");
            }
            assertThat(client.ask("Query SELECT * INTO TEMPORARY other FROM sales"))
                    .startsWith("ERROR 25006");
            assertThat(client.ask("Query BEGIN READ WRITE; DELETE FROM sales"))
                    .isEqualTo("BEGIN; ERROR 25006; Ready E");
        }
    }
}
