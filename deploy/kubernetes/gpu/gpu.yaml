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
          # Named afresh, as the base may have renamed its own image.
          image: lastmile
          env:
            # GKE mounts the driver here, and leaves the path to the container.
            - { name: LD_LIBRARY_PATH, value: /usr/local/nvidia/lib64 }
            - { name: LASTMILE_DEVICE, value: cuda }
            - { name: LASTMILE_BATCH_DELAY_MS, value: "1" }
            - { name: LASTMILE_BATCH_TOKENS, value: "16384" }
          # CUDA's libraries alone take gigabytes.
          resources:
            requests: { cpu: "8", memory: 4Gi }
            limits: { cpu: "8", memory: 4Gi, nvidia.com/gpu: "1" }
