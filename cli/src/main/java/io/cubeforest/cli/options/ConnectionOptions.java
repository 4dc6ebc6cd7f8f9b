package io.cubeforest.cli.options;

import io.cubeforest.client.Credentials;
import io.cubeforest.service.security.Security;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that reach a protected server. */
public final class ConnectionOptions {
    @Mixin
    private TokenOption token = new TokenOption();

    @Option(names = "--tls", description = "Use TLS, and trust the authorities that Java does.")
    private boolean tls;

    @Option(names = "--tls-ca", paramLabel = "FILE", description = "Use TLS, and trust only these PEM certificates.")
    private @Nullable Path authorities;

    public Credentials credentials() {
        Security security = token.security();
        return (tls || authorities != null ? security.trusting(authorities) : security).credentials();
    }
}
