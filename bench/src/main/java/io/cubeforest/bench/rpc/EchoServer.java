package io.cubeforest.bench.rpc;

import io.cubeforest.schemas.v1.DescribeRequest;
import io.cubeforest.schemas.v1.DescribeResponse;
import io.cubeforest.schemas.v1.QueryRequest;
import io.cubeforest.schemas.v1.QueryResponse;
import io.cubeforest.schemas.v1.QueryServiceGrpc;
import io.cubeforest.service.grpc.GrpcServer;
import io.grpc.Server;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;

/** Answers with empty messages, on the transport and the threads that {@code serve} uses. */
public final class EchoServer extends QueryServiceGrpc.QueryServiceImplBase {
    private EchoServer() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        Server server = GrpcServer.withTransportSettings(
                        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0)))
                .addService(new EchoServer())
                .build()
                .start();
        System.out.println("ready: gRPC on localhost:" + server.getPort());
        server.awaitTermination();
    }

    @Override
    public void query(QueryRequest request, StreamObserver<QueryResponse> responses) {
        responses.onNext(QueryResponse.getDefaultInstance());
        responses.onCompleted();
    }

    @Override
    public void describe(DescribeRequest request, StreamObserver<DescribeResponse> responses) {
        responses.onNext(DescribeResponse.getDefaultInstance());
        responses.onCompleted();
    }
}
