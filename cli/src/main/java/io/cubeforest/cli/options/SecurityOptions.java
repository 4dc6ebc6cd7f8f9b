package io.cubeforest.cli.options;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.service.security.Security;
import io.cubeforest.service.security.TlsIdentity;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that protect a command's ports. */
public final class SecurityOptions {
    @Mixin
    private TokenOption token = new TokenOption();

    @Option(names = "--tls-cert", paramLabel = "FILE", description = "Serve over TLS with this PEM certificate chain.")
    private @Nullable Path certificate;

    @Option(names = "--tls-key", paramLabel = "FILE", description = "The certificate's PEM private key.")
    private @Nullable Path key;

    @Option(
            names = "--tls-ca",
            paramLabel = "FILE",
            description = "PEM certificates to trust in other nodes. Default: those that Java trusts.")
    private @Nullable Path authorities;

    @Option(names = "--allow-anonymous", description = "Serve beyond loopback although there is no token.")
    private boolean anonymous;

    public Security security() {
        Security security = anonymous ? token.security().allowingAnonymous() : token.security();
        if (certificate != null && key != null) {
            return security.withIdentity(TlsIdentity.read(certificate, key)).trusting(authorities);
        }
        if (certificate != null || key != null || authorities != null) {
            throw CubeforestException.invalid(
                    (authorities == null ? "TLS" : "--tls-ca") + " needs both --tls-cert and --tls-key");
        }
        return security;
    }
}
