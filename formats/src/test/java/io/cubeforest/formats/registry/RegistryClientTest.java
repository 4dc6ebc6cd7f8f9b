package io.cubeforest.formats.registry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RegistryClientTest {
    private static final String ID = "/schemas/ids/1";

    private final FakeRegistry registry = new FakeRegistry();

    @AfterEach
    void stop() {
        registry.close();
    }

    private static RegistryClient client(String url, Map<String, String> settings, Map<String, String> environment) {
        return new RegistryClient(new RegistrySettings(List.of(url), settings, environment));
    }

    private static void assertUnavailable(RegistryClient client, String reason) {
        assertThatThrownBy(() -> client.byId(1, "t-value"))
                .isInstanceOfSatisfying(
                        CubeforestException.class, e -> assertThat(e.kind()).isEqualTo(Kind.UNAVAILABLE))
                .hasMessageContaining(reason)
                .hasMessageNotContaining("hush");
    }

    @Test
    void movesOnFromAServerThatFailsOrLags() {
        try (FakeRegistry second = new FakeRegistry()) {
            registry.answer(ID, 503, "");
            second.schema(ID, "one");
            registry.schema("/schemas/ids/2", "two");
            RegistryClient client = new RegistryClient(RegistrySettings.of(registry.url(), second.url() + "/"));

            assertThat(client.byId(1, "t-value").orElseThrow().text()).isEqualTo("one");
            assertThat(client.byId(2, "t-value").orElseThrow().text()).isEqualTo("two");
            assertThat(client.byId(3, "t-value")).isEmpty();
        }
    }

    @Test
    void retriesOnlyWhatMayPass() {
        registry.answer(ID, 503, "{'error_code':50301,'message':'no leader'}");
        assertUnavailable(registry.client(), "HTTP 503: no leader");
        assertThat(registry.requests).hasSize(3);

        registry.answer(ID, 401, "{'message':'bad password hush'}");
        assertUnavailable(client(registry.url().replace("//", "//me:hush@"), Map.of(), Map.of()), "refused access");
        assertThat(registry.requests).hasSize(4);
    }

    @Test
    void aServerThatIsNoRegistryNeverSaysThatASchemaIsMissing() {
        registry.answer(ID, 404, "<h1>Not Found</h1>");
        assertUnavailable(registry.client(), "check the URL");
        registry.answer(ID, 200, "<h1>Sign in</h1>");
        assertUnavailable(registry.client(), "check the URL");
        registry.schema(ID, "x".repeat(9 << 20));
        assertUnavailable(registry.client(), "over 8 MiB");
    }

    @Test
    void sendsCredentialsFromTheUrlTheEnvironmentOrAFile(@TempDir Path directory) throws IOException {
        client(registry.url().replace("//", "//me:a%40b@"), Map.of(), Map.of()).byId(1, "t-value");
        assertThat(registry.lastHeaders.get("Authorization")).containsExactly("Basic bWU6YUBi");

        client(registry.url(), Map.of(), Map.of(RegistrySettings.TOKEN_VARIABLE, "t1"))
                .byId(1, "t-value");
        assertThat(registry.lastHeaders.get("Authorization")).containsExactly("Bearer t1");

        client(
                        registry.url(),
                        Map.of("bearer.auth.token", "${env:T}", "bearer.auth.logical.cluster", "c"),
                        Map.of("T", "t$2"))
                .byId(1, "t-value");
        assertThat(registry.lastHeaders.get("Authorization")).containsExactly("Bearer t$2");
        assertThat(registry.lastHeaders.get("target-sr-cluster")).containsExactly("c");

        Path token = Files.writeString(directory.resolve("token"), "old\n");
        RegistryClient renewing = client(registry.url(), Map.of("bearer.auth.token.file", token.toString()), Map.of());
        Files.writeString(token, "new\n");
        renewing.byId(1, "t-value");
        assertThat(registry.lastHeaders.get("Authorization")).containsExactly("Bearer new");
    }

    @ParameterizedTest
    @CsvSource({
        "basic.auth.user.inf,me:hush,did you mean 'basic.auth.user.info'",
        "hush,'',unknown registry setting",
        "basic.auth.user.info,hush,user:password",
        "bearer.auth.token,${env:UNSET},variable UNSET",
        "bearer.auth.token,hush\u00e9,does not allow",
        "bearer.auth.credentials.source,OAUTHBEARER,can only be STATIC_TOKEN",
        "ssl.keystore.password,hush,TLS settings",
    })
    void refusesBadSettingsWithoutShowingThem(String key, String value, String reason) {
        assertThatThrownBy(() -> client(registry.url(), Map.of(key, value), Map.of()))
                .hasMessageContaining(reason)
                .hasMessageNotContaining("hush");
    }

    @Test
    void refusesABadUrlWithoutItsPassword() {
        assertThatThrownBy(() -> RegistrySettings.of("http://me:hush word@localhost"))
                .hasMessageStartingWith("'http://localhost' is not a registry URL");
    }

    @Test
    void registersOrSaysWhyNot() {
        registry.answer("/subjects/a b/versions", 200, "{'id':7}");
        registry.answer("/subjects/changed/versions", 409, "{'error_code':40901,'message':'incompatible'}");
        registry.answer("/subjects/locked/versions", 403, "");
        registry.answer("/subjects/locked", 200, "{'id':8}");

        assertThat(registry.client().register("a b", "{}")).isEqualTo(7);
        assertThat(registry.client().register("locked", "{}")).isEqualTo(8);
        assertThatThrownBy(() -> registry.client().register("changed", "{}"))
                .hasMessage("the registry refused the schema for subject 'changed' (HTTP 409: incompatible)");
    }

    @Test
    void trustsOnlyTheCertificatesThatItIsGiven(@TempDir Path directory) throws Exception {
        Path file = directory.resolve("server.p12");
        List<String> keytool = new ArrayList<>(
                List.of(System.getProperty("java.home") + "/bin/keytool", "-keystore", file.toString()));
        keytool.addAll(List.of(
                "-genkeypair -alias a -keyalg EC -storepass secret -dname CN=a -ext san=ip:127.0.0.1".split(" ", -1)));
        assertThat(new ProcessBuilder(keytool).start().waitFor()).isZero();
        KeyStore keys = KeyStore.getInstance(file.toFile(), "secret".toCharArray());
        KeyManagerFactory managers = KeyManagerFactory.getInstance("PKIX");
        managers.init(keys, "secret".toCharArray());
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(managers.getKeyManagers(), null, null);
        Path pem = Files.writeString(
                directory.resolve("ca.pem"),
                "-----BEGIN CERTIFICATE-----\n%s\n-----END CERTIFICATE-----\n"
                        .formatted(Base64.getMimeEncoder()
                                .encodeToString(keys.getCertificate("a").getEncoded())));

        try (FakeRegistry secure = new FakeRegistry(tls)) {
            secure.schema(ID, "one");
            Map<String, String> trust =
                    Map.of("ssl.truststore.type", "PEM", "schema.registry.ssl.truststore.location", pem.toString());

            assertThat(client(secure.url(), trust, Map.of()).byId(1, "t-value")).isPresent();
            assertUnavailable(secure.client(), "certification path");
        }
    }
}
