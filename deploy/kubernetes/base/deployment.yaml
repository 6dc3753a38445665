# It needs two secrets, and picks up their renewals with no restart:
#   kubectl create secret tls lastmile-tls --cert server.pem --key server.key
#   kubectl create secret generic lastmile-tokens --from-file tokens
apiVersion: apps/v1
kind: Deployment
metadata:
  name: lastmile
spec:
  selector:
    matchLabels: { app: lastmile }
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  template:
    metadata:
      labels: { app: lastmile }
      annotations: { prometheus.io/scrape: "true", prometheus.io/port: "9090" }
    spec:
      automountServiceAccountToken: false
      # Else the service's own variables, such as LASTMILE_PORT, would mix with the settings.
      enableServiceLinks: false
      # Longer than the drain and the grace time together.
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        fsGroup: 65532
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app: lastmile }
      containers:
        - name: lastmile
          image: lastmile
          env:
            - { name: LASTMILE_HTTP_LISTEN, value: "0.0.0.0:8443" }
            - { name: LASTMILE_METRICS_LISTEN, value: "0.0.0.0:9090" }
            - { name: LASTMILE_TLS_CERT, value: /etc/lastmile/tls/tls.crt }
            - { name: LASTMILE_TLS_KEY, value: /etc/lastmile/tls/tls.key }
            - { name: LASTMILE_TOKEN_FILE, value: /etc/lastmile/tokens/tokens }
            - { name: LASTMILE_LOG_FORMAT, value: json }
            - { name: LASTMILE_DRAIN_MS, value: "5000" }
            # Clients look the pods up again when they reconnect, and so find new ones.
            - { name: LASTMILE_MAX_CONNECTION_AGE_MS, value: "60000" }
          ports:
            - { name: grpc, containerPort: 50051 }
            - { name: https, containerPort: 8443 }
            - { name: metrics, containerPort: 9090 }
          # Kubernetes' gRPC probe cannot use TLS.
          startupProbe:
            httpGet: { path: /readyz, port: metrics }
            periodSeconds: 1
            failureThreshold: 120
          readinessProbe:
            httpGet: { path: /readyz, port: metrics }
            periodSeconds: 2
          livenessProbe:
            httpGet: { path: /healthz, port: metrics }
            timeoutSeconds: 5
          resources:
            requests: { cpu: "2", memory: 768Mi }
            limits: { cpu: "2", memory: 768Mi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tls, mountPath: /etc/lastmile/tls, readOnly: true }
            - { name: tokens, mountPath: /etc/lastmile/tokens, readOnly: true }
      volumes:
        - name: tls
          secret: { secretName: lastmile-tls, defaultMode: 288 }  # 0440
        - name: tokens
          secret: { secretName: lastmile-tokens, defaultMode: 288 }
