package io.cubeforest.service.security;

import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannelBuilder;

/** A node's TLS and token settings. */
public final class Security {
    /** No TLS and no token, which suits loopback. */
    public static final Security NONE = new Security();

    private Security() {}

    /** Starts a channel to another node's {@code host:port}. */
    public ManagedChannelBuilder<?> channelTo(String address) {
        return Grpc.newChannelBuilder("dns:///" + address, InsecureChannelCredentials.create())
                .disableServiceConfigLookUp();
    }
}
