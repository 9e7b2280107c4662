FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/lipikosh \
    && /opt/lipikosh/bin/pip install --no-cache-dir --constraint /source/constraints.txt /source

FROM python:3.11-slim
COPY --from=build /opt/lipikosh /opt/lipikosh
RUN useradd --create-home --uid 10001 lipikosh
USER lipikosh
WORKDIR /home/lipikosh
ENV PATH=/opt/lipikosh/bin:$PATH
ENTRYPOINT ["lipikosh"]
CMD ["--help"]
