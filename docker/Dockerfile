# An image of one router, for `tiernet run --image` or a Compose file. From the project's root:
#
#   docker build --file docker/Dockerfile --tag tiernet-node .
#
# BASE is Debian 12 or an image made from it. BUILD_BASE may already hold the compiler and a ccache.
ARG BASE=debian:12-slim
ARG BUILD_BASE=${BASE}

FROM ${BUILD_BASE} AS build
WORKDIR /source
COPY scripts/install-packages scripts/
COPY scripts/packages/build.txt scripts/packages/
RUN scripts/install-packages build

COPY . .
ARG CMAKE_FLAGS=
RUN cmake --preset release -DTIERNET_TESTS=OFF ${CMAKE_FLAGS} \
 && cmake --build build --parallel "$(nproc)" --target tiernet-node

# The program, and the libraries that it needs beyond the C and C++ runtimes, which BASE has.
RUN install -D --strip build/bin/tiernet-node /image/usr/local/bin/tiernet-node \
 && ldd build/bin/tiernet-node \
    | awk '$2 == "=>" && $1 !~ /^lib(c|m|resolv|gcc_s|stdc\+\+)\.so/ { print $3 }' \
    | xargs install -D --mode=644 --target-directory=/image/usr/local/lib

FROM ${BASE}
COPY --from=build /image/usr/local /usr/local
# A new volume takes its permissions from the folder that it covers.
RUN ldconfig && install --directory --mode=1777 /credentials $(seq --format=/cache/%g 0 15)
USER 65532:65532
EXPOSE 6363/udp 6364 6365
ENTRYPOINT ["tiernet-node"]
