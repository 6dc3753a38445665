# An ordinary service would pin each gRPC client to one pod. This one names them all, so a
# client of dns:///lastmile:50051 with round_robin balances each call.
apiVersion: v1
kind: Service
metadata:
  name: lastmile
spec:
  clusterIP: None
  selector: { app: lastmile }
  ports:
    - { name: grpc, port: 50051, targetPort: grpc, appProtocol: grpc }
---
apiVersion: v1
kind: Service
metadata:
  name: lastmile-http
spec:
  selector: { app: lastmile }
  ports:
    - { name: https, port: 443, targetPort: https, appProtocol: https }
