using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace HiMtf.Gateway.Admin;

/// <summary>Marks a route that takes a reason and has a preview.</summary>
internal sealed record ChangeRoute;

/// <summary>Adds to the OpenAPI document what the routes' own signatures do not show.</summary>
internal static class ApiDocument
{
    public static void Configure(OpenApiOptions openApi)
    {
        openApi.AddDocumentTransformer(DescribeTokenAsync);
        openApi.AddOperationTransformer(DescribeChangeAsync);
    }

    /// <summary>For a route that reads its JSON by itself.</summary>
    public static RouteHandlerBuilder WithBody(this RouteHandlerBuilder route, Func<OpenApiSchema> describe) =>
        route.AddOpenApiOperationTransformer(
            (operation, _, _) =>
            {
                operation.RequestBody!.Content!["application/json"].Schema = describe();
                return Task.CompletedTask;
            }
        );

    private static Task DescribeTokenAsync(
        OpenApiDocument document,
        OpenApiDocumentTransformerContext context,
        CancellationToken stop
    )
    {
        document.Info.Title = "Hi-MTF Gateway admin API";
        IOpenApiSecurityScheme bearer = new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" };
        document.AddComponent("token", bearer);

        var guardedPaths = document.Paths.Where(path => path.Key.StartsWith("/api", StringComparison.Ordinal));
        foreach (var operation in guardedPaths.SelectMany(path => path.Value.Operations!.Values))
        {
            var token = new OpenApiSecuritySchemeReference("token", document);
            operation.Security = [new OpenApiSecurityRequirement { [token] = [] }];
        }

        return Task.CompletedTask;
    }

    private static Task DescribeChangeAsync(
        OpenApiOperation operation,
        OpenApiOperationTransformerContext context,
        CancellationToken stop
    )
    {
        if (!context.Description.ActionDescriptor.EndpointMetadata.OfType<ChangeRoute>().Any())
            return Task.CompletedTask;

        operation.Description =
            $"The body may have a reason of up to {ChangeEnvelope.MaxReasonLength} characters, for the audit trail.";
        operation.Parameters ??= [];
        operation.Parameters.Add(
            new OpenApiParameter
            {
                Name = "preview",
                In = ParameterLocation.Query,
                Description =
                    "Changes nothing, and answers with ordersCancelled, and with old and new values in changes",
                Schema = new OpenApiSchema { Type = JsonSchemaType.Boolean },
            }
        );
        return Task.CompletedTask;
    }
}
