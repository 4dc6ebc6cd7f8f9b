package io.cubeforest.bench.rpc;

import io.cubeforest.bench.harness.Jvm;
import io.cubeforest.cli.Main;
import io.cubeforest.schemas.v1.QueryRequest;
import io.cubeforest.schemas.v1.QueryResponse;
import io.cubeforest.schemas.v1.QueryServiceGrpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.netty.channel.EventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.MultiThreadIoEventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.epoll.Epoll;
import io.grpc.netty.shaded.io.netty.channel.epoll.EpollIoHandler;
import io.grpc.netty.shaded.io.netty.channel.epoll.EpollSocketChannel;
import io.grpc.netty.shaded.io.netty.channel.nio.NioIoHandler;
import io.grpc.netty.shaded.io.netty.channel.socket.nio.NioSocketChannel;
import io.grpc.netty.shaded.io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** A server process, and one connection to it. */
final class Endpoint implements AutoCloseable {
    private final Jvm process;
    private final EventLoopGroup network;
    private final ManagedChannel channel;
    private final QueryServiceGrpc.QueryServiceStub stub;

    private Endpoint(Jvm process, EventLoopGroup network) throws IOException, InterruptedException {
        this.process = process;
        this.network = network;
        List<String> ready = process.awaitReady();
        this.channel = NettyChannelBuilder.forTarget(
                        "dns:///" + ready.get(ready.indexOf("on") + 1), InsecureChannelCredentials.create())
                .eventLoopGroup(network)
                .channelType(Epoll.isAvailable() ? EpollSocketChannel.class : NioSocketChannel.class)
                .disableServiceConfigLookUp()
                .disableRetry()
                .directExecutor()
                .build();
        this.stub = QueryServiceGrpc.newStub(channel);
    }

    static Endpoint serve(Path store) throws IOException, InterruptedException {
        return new Endpoint(startServe(store), newThread());
    }

    static Endpoint echo() throws IOException, InterruptedException {
        return new Endpoint(Jvm.start(EchoServer.class), newThread());
    }

    /** Starts {@code serve}, with a connection on this one's thread. Closing either ends that thread. */
    Endpoint serveBeside(Path store) throws IOException, InterruptedException {
        return new Endpoint(startServe(store), network);
    }

    private static Jvm startServe(Path store) throws IOException {
        return Jvm.start(Main.class, "serve", "--store", store, "--port", 0, "--http-port", 0);
    }

    private static EventLoopGroup newThread() {
        return new MultiThreadIoEventLoopGroup(
                1,
                new DefaultThreadFactory("client", true),
                Epoll.isAvailable() ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());
    }

    QueryServiceGrpc.QueryServiceStub stub() {
        return stub;
    }

    /** Returns the connection's own thread. A call that starts there waits for no other thread of the client. */
    ScheduledExecutorService network() {
        return network;
    }

    Duration cpuTime() {
        return process.cpuTime();
    }

    QueryResponse ask(QueryRequest request) {
        List<QueryResponse> responses = new ArrayList<>();
        QueryServiceGrpc.newBlockingStub(channel)
                .withDeadlineAfter(1, TimeUnit.MINUTES)
                .query(request)
                .forEachRemaining(responses::add);
        return responses.get(0);
    }

    @Override
    public void close() throws IOException {
        channel.shutdownNow();
        var unused = network.shutdownGracefully();
        process.close();
    }
}
