apiVersion: apps/v1
kind: Deployment
metadata:
  name: lastmile
spec:
  template:
    spec:
      tolerations:
        - { key: nvidia.com/gpu, operator: Exists, effect: NoSchedule }
      containers:
        - name: lastmile
          env:
            - { name: LASTMILE_DEVICE, value: cuda }
            - { name: LASTMILE_BATCH_DELAY_MS, value: "1" }
            - { name: LASTMILE_BATCH_TOKENS, value: "16384" }
          # CUDA's libraries alone take gigabytes.
          resources:
            requests: { cpu: "8", memory: 4Gi }
            limits: { cpu: "8", memory: 4Gi, nvidia.com/gpu: "1" }
