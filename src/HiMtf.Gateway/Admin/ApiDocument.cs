using Microsoft.AspNetCore.OpenApi;
using Microsoft.AspNetCore.Routing.Patterns;
using Microsoft.OpenApi;

namespace HiMtf.Gateway.Admin;

/// <summary>Adds to the OpenAPI document what the routes' own signatures do not show.</summary>
internal static class ApiDocument
{
    public static void Configure(OpenApiOptions openApi)
    {
        openApi.AddDocumentTransformer(DescribeTokenAsync);
        openApi.AddOperationTransformer(DescribeChangeAsync);
    }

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

    private static async Task DescribeChangeAsync(
        OpenApiOperation operation,
        OpenApiOperationTransformerContext context,
        CancellationToken stop
    )
    {
        var metadata = context.Description.ActionDescriptor.EndpointMetadata;
        if (metadata.OfType<ChangeRoute>().FirstOrDefault() is not { } route)
            return;

        var form = route.Form;
        var own = form.Type is null ? form.Describe() : await context.GetOrCreateSchemaAsync(form.Type, null, stop);
        var body = new OpenApiSchema
        {
            Type = JsonSchemaType.Object,
            Description = own.Description,
            Required = own.Required,
            AdditionalPropertiesAllowed = false,
            Properties = (own.Properties ?? new Dictionary<string, IOpenApiSchema>()).ToDictionary(),
        };
        body.Properties["reason"] = Text("For the audit trail", ChangeRequest.MaxReasonLength);
        body.Properties["expect"] = Text("The plan of a preview. If the call would now do something else, it gets 409");
        operation.RequestBody = new OpenApiRequestBody
        {
            Required = !form.IsOptional,
            Content = new Dictionary<string, OpenApiMediaType> { ["application/json"] = new() { Schema = body } },
        };

        var inPath = RoutePatternFactory.Parse(context.Description.RelativePath!).Parameters;
        operation.Parameters =
        [
            .. inPath.Select(each => Parameter(each.Name, ParameterLocation.Path, JsonSchemaType.String, null)),
            Parameter("preview", ParameterLocation.Query, JsonSchemaType.Boolean, "Only says what the call would do"),
            Parameter("offset", ParameterLocation.Query, JsonSchemaType.Integer, "Leaves out so many of the changes"),
        ];
    }

    private static OpenApiSchema Text(string description, int? maxLength = null) =>
        new()
        {
            Type = JsonSchemaType.String,
            Description = description,
            MaxLength = maxLength,
        };

    private static OpenApiParameter Parameter(
        string name,
        ParameterLocation place,
        JsonSchemaType type,
        string? text
    ) =>
        new()
        {
            Name = name,
            In = place,
            Required = place == ParameterLocation.Path,
            Description = text,
            Schema = new OpenApiSchema { Type = type },
        };
}
