package io.cubeforest.client;

import io.grpc.ChannelCredentials;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannelBuilder;
import io.grpc.Metadata;
import io.grpc.TlsChannelCredentials;
import io.grpc.stub.MetadataUtils;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The token that a client shows, and the certificates that it trusts. Immutable. */
public final class Credentials {
    /** No token and no TLS. */
    public static final Credentials NONE = new Credentials(InsecureChannelCredentials.create(), null);

    private static final long KEEP_ALIVE_SECONDS = 60;

    private final ChannelCredentials transport;
    private final @Nullable String token;

    private Credentials(ChannelCredentials transport, @Nullable String token) {
        this.transport = transport;
        this.token = token;
    }

    /** Sends a bearer token with every call. Without TLS, anyone on the way can read it. */
    public Credentials withToken(String token) {
        // gRPC would log a header that it cannot send, value and all.
        if (token.isEmpty() || token.chars().anyMatch(c -> c <= ' ' || c > '~')) {
            throw new IllegalArgumentException("a token is printable ASCII without spaces or line ends");
        }
        return new Credentials(transport, token);
    }

    /** Uses TLS, and trusts the authorities that Java does. */
    public Credentials withTls() {
        return new Credentials(TlsChannelCredentials.create(), token);
    }

    /** Uses TLS, and trusts only the certificates in a PEM file. */
    public Credentials withTls(Path authorities) throws IOException {
        byte[] pem = Files.readAllBytes(authorities);
        try {
            if (CertificateFactory.getInstance("X.509")
                    .generateCertificates(new ByteArrayInputStream(pem))
                    .isEmpty()) {
                throw new CertificateException("the file is empty");
            }
        } catch (CertificateException e) {
            throw new IOException(authorities + " does not hold PEM certificates", e);
        }
        return new Credentials(
                TlsChannelCredentials.newBuilder()
                        .trustManager(new ByteArrayInputStream(pem))
                        .build(),
                token);
    }

    /** Starts a channel to {@code host:port}, to adjust and give to {@link CubeforestClient#on} or a stub. */
    public ManagedChannelBuilder<?> channelTo(String address) {
        ManagedChannelBuilder<?> channel = Grpc.newChannelBuilder("dns:///" + address, transport)
                .disableServiceConfigLookUp()
                .keepAliveTime(KEEP_ALIVE_SECONDS, TimeUnit.SECONDS);
        if (token != null) {
            Metadata headers = new Metadata();
            headers.put(Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER), "Bearer " + token);
            channel.intercept(MetadataUtils.newAttachHeadersInterceptor(headers));
        }
        return channel;
    }
}
