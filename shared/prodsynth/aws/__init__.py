"""All access to S3, DynamoDB, SQS and Step Functions."""
