package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.client.Credentials;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every server here is given a port that cannot exist, so none listens, whatever the checks before that let pass. */
class SecurityOptionsTest {
    private static final String ACCEPTED = "the gRPC port must be";
    private static final String TOKEN = "0123456789abcdef";

    @TempDir
    Path directory;

    @Test
    void servingBeyondLoopbackNeedsATokenOrAFlag() {
        for (String everywhere : new String[] {"0.0.0.0", "::"}) {
            assertThat(refusal(Map.of(), "--host", everywhere)).contains("needs a token", "--allow-anonymous");
        }
        assertThat(refusal(Map.of(), "--host", "0.0.0.0", "--allow-anonymous")).contains(ACCEPTED);
        assertThat(refusal(Map.of("CUBEFOREST_TOKEN", TOKEN), "--host", "0.0.0.0"))
                .contains(ACCEPTED);
        assertThat(refusal(Map.of(), "--host", "::1")).contains(ACCEPTED);
    }

    @Test
    void refusesAPoorTokenWithoutShowingIt() throws Exception {
        assertThat(refusal(Map.of("CUBEFOREST_TOKEN", ""))).contains("CUBEFOREST_TOKEN must hold");
        assertThat(refusal(Map.of("CUBEFOREST_TOKEN", "s3cret")))
                .contains("16 to")
                .doesNotContain("s3cret");
        assertThat(refusal(Map.of("CUBEFOREST_TOKEN", TOKEN + " x")))
                .contains("without spaces")
                .doesNotContain(TOKEN);
        assertThat(refusal(Map.of(), "--token-file", TOKEN))
                .contains("does not exist")
                .doesNotContain(TOKEN);
        Path fromWindows = Files.writeString(directory.resolve("token"), "\uFEFF" + TOKEN + "\r\n\r\n");
        assertThat(refusal(Map.of(), "--token-file", fromWindows)).contains(ACCEPTED);
        assertThatThrownBy(() -> Credentials.NONE.withToken(TOKEN + "\n")).hasMessageNotContaining(TOKEN);
    }

    @Test
    void namesWhatIsWrongWithACertificate() throws Exception {
        TestCertificate good = TestCertificate.create(directory);
        TestCertificate expired =
                TestCertificate.create(directory, "EC", Instant.now().minusSeconds(60));
        Path cut = Files.writeString(
                directory.resolve("cut"), Files.readString(good.key()).substring(0, 60));
        assertThat(refusal(good.certificate(), good.key())).contains(ACCEPTED);
        assertThat(refusal(good.certificate(), expired.key())).contains("is not the key of");
        assertThat(refusal(expired.certificate(), expired.key())).contains("expired at");
        assertThat(refusal(good.key(), good.key())).contains("no PEM certificate");
        assertThat(refusal(good.certificate(), good.certificate())).contains("no PEM private key");
        assertThat(refusal(good.certificate(), cut)).contains("not well-formed PEM");
        assertThat(refusal(Map.of(), "--tls-cert", good.certificate())).contains("--tls-key");
        assertThat(refusal(Map.of(), "--tls-cert", good.certificate(), "--tls-key", good.key(), "--tls-ca", good.key()))
                .contains("does not hold PEM certificates");
    }

    private String refusal(Path certificate, Path key) {
        return refusal(Map.of(), "--tls-cert", certificate, "--tls-key", key);
    }

    private String refusal(Map<String, String> environment, Object... flags) {
        CommandResult result =
                CommandResult.runWith(environment, "serve", "--store", directory, "--port=-1", "--http-port=-1", flags);
        assertThat(result.exit()).as(result.err()).isEqualTo(2);
        return result.err();
    }
}
