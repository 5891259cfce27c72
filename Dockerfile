# See docs/daemon.md. BASE must be Debian 12.
ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /src
# The packages come first, so that a change of the code keeps this layer.
COPY dev ./
COPY .ci/packages.txt .ci/
RUN ./dev setup
COPY . .
RUN ./dev build && cmake --install build --strip --prefix /staged
# Lists the packages that hold the shared libraries which the programs load.
RUN ldd /staged/bin/* | awk '/=> \// { print $3 }' | xargs realpath | sed 's|^/usr|*|' \
    | xargs dpkg-query --search | cut -d: -f1 | sort -u >/runtime-packages

FROM ${BASE}
COPY --from=build /runtime-packages /tmp/
RUN apt-get update \
    && xargs apt-get install -y --no-install-recommends </tmp/runtime-packages \
    && rm -rf /tmp/runtime-packages /var/lib/apt/lists/* \
    && useradd --uid 10001 --home-dir /data --no-create-home --shell /usr/sbin/nologin denkai \
    && install -d -o denkai -g denkai -m 700 /data
COPY --from=build /staged /usr/local

USER 10001
ENV DENKAID_DATA=/data
VOLUME /data
EXPOSE 50051
ENTRYPOINT ["denkaid"]
