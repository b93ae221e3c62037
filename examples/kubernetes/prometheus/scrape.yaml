# Add this job to Prometheus's configuration.
scrape_configs:
  - job_name: goulot
    scrape_interval: 15s
    # /metrics needs a key. Add one for Prometheus to GOULOT_API_KEYS, and mount it as this file.
    authorization:
      credentials_file: /etc/prometheus/secrets/goulot/key
    metrics_path: /metrics
    kubernetes_sd_configs:
      - role: pod
        namespaces: {names: [goulot]}
    relabel_configs:
      - source_labels: [__meta_kubernetes_pod_label_app_kubernetes_io_name, __meta_kubernetes_pod_container_port_name]
        regex: goulot;http
        action: keep
      - {source_labels: [__meta_kubernetes_namespace], target_label: namespace}
      - {source_labels: [__meta_kubernetes_pod_name], target_label: pod}
